import { zeros } from '../../linalg/matrix.js';
import { asKet } from '../labels.js';
import type { Reading } from '../reading.js';
import { MAX_NUMBERS, malformed, quote, targetTooLarge } from '../refusals.js';
import { areColumnNames } from './column-names.js';
import { type Complex, real, sum } from './complex.js';
import { ExpressionParser, readEntryText } from './expression.js';
import { rewriteLatex } from './latex.js';
import { findPreamble } from './literal.js';
import { lineAt, Scanner } from './scanner.js';

const BAR = String.raw`(?:(?:\\left ?|\\[bB]igg?l? ?)?(?:[|❘∣│]|\\[lr]?vert\b|\\mid\b)|\\\|)`;
const INSIDE = String.raw` ?((?:[\d+↑↓-][, ]{0,2}){1,40}?|[\p{L}\p{N}_\\^{}+-]{1,40}?) ?`;
const KET = new RegExp(
  String.raw`${BAR}${INSIDE}(?:\\right ?|\\[bB]igg?r? ?)?(?:[>⟩〉〉]|\\rangle)|\\[kK]et ?\{${INSIDE}\}`,
  'gu',
);
const BRA = new RegExp(String.raw`(?:[⟨〈]|\\langle)${INSIDE}${BAR}|\\[bB]ra ?\{${INSIDE}\}`, 'gu');
const TIDY_KET = /\|[^|<>\s]{1,40}>/;
/** What may follow the last ket of a line in a sum: closing brackets, a factor, and the sign of the next term. */
const END_OF_TERM = /^[\s)\]}]*(?:(?:[/*(]|\{)[^,;\t]*)?[\s$.+⊗\\-]*$/;
const NAME_OF_STATE = /^[^=:]{0,80}[=:]/;
const KEY = String.raw`\s*(?:(?:np\.\w{1,8}\()?(?:['"]([^'"\n]{1,44})['"]|(\d{1,9}))\)?|\((\d(?:, ?\d){0,40}),?\))\s*:`;
const DICTIONARY = new RegExp(String.raw`^[^{}]{0,400}\{(?=\s*(?:np\.\w{1,8}\()?['"(]?[|\d])(?=${KEY})`);

/** Spells every ket `|01>` and every bra `<01|`, whatever bars, angles, macros and commas they had. */
export function tidyKets(text: string): string {
  const inside = (plain?: string, macro?: string): string => (plain ?? macro ?? '').replace(/[, {}\\]/g, '');
  return text
    .replace(KET, (_, plain, macro) => `|${inside(plain, macro)}>`)
    .replace(BRA, (_, plain, macro) => `<${inside(plain, macro)}|`);
}

function stateOf(labels: string[], amplitudes: readonly Complex[]): Reading {
  const matrix = zeros(labels.length, 1);
  matrix.re.set(amplitudes.map(({ re }) => re));
  matrix.im.set(amplitudes.map(({ im }) => im));
  return { matrix, labels: { rows: labels } };
}

/** A sum has kets at the ends of its terms, where a table has them in a row or a column of their own. */
function isSum(lines: readonly string[], start: number): boolean {
  const above = lines.slice(0, start).findLast((line) => line.trim() !== '');
  if (above !== undefined && areColumnNames(above.trim().split(/\s+/, 20))) return false;
  return lines.slice(start).every((line) => {
    if (!TIDY_KET.test(line)) return /^[\s$)\]}.,;]*$|^\s*\\(?:\]|end\b)/.test(line.slice(0, 400));
    const tail = line.slice(line.lastIndexOf('>') + 1).replace(/\\right|\\end\{\w+\*?\}|\\\]|[\s,;]{1,40}$/g, '');
    return !/[,;][ "]{0,8}\||\S\t"?\|/.test(line) && END_OF_TERM.test(tail.slice(0, 100));
  });
}

/** A state such as `(|00⟩ + i|11⟩)/√2`, in plain text or LaTeX; nothing for any other text. */
export function readKetSum(text: string, place: string): Reading | undefined {
  if (!TIDY_KET.test(text) || /\\begin ?\{(?:\w*matrix|array)/.test(text)) return undefined;
  const lines = text.split('\n');
  const start = lines.findIndex((line) => TIDY_KET.test(line));
  lines[start] = lines[start].replace(NAME_OF_STATE, (name) =>
    TIDY_KET.test(lines[start].slice(name.length)) ? '' : name,
  );
  if (!isSum(lines, start)) return undefined;
  const isLatex = /[\\{$]/.test(text);
  const plain = (isLatex ? rewriteLatex(lines.join('\n').replaceAll('\\otimes', '⊗')) : lines.join('\n')).split('\n');
  const { kept, constants } = findPreamble(plain.slice(0, start), place, isLatex);
  // Terms on lines of their own need no sign between them.
  const body = plain
    .slice(start)
    .join('\n')
    .replace(/>[ ,;]{0,40}\n(?=\s{0,80}[^\s,;+⊗)\]/*-])/g, '>+\n');
  const whole = [...kept, body].join('\n');
  const scanner = new Scanner(whole, (offset) => `${place}, line ${lineAt(whole, offset)}`);
  const parser = new ExpressionParser(scanner, { constants, ignoresSpace: true });
  const value = parser.expression('none');
  while (scanner.accept('.') || scanner.accept(',') || scanner.accept(';'));
  const kets = Array.isArray(value) ? parser.math.kets.get(value) : undefined;
  if (!kets || scanner.token.kind !== 'end') throw scanner.unexpected('a sum of kets');
  const totals = new Map<string, Complex>();
  for (const [i, ket] of kets.entries()) totals.set(ket, sum(totals.get(ket) ?? real(0), (value as Complex[])[i]));
  return stateOf([...totals.keys()].map(asKet), [...totals.values()]);
}

/** Whether a text is a dictionary whose keys are basis states, as Python prints Qiskit's `Statevector.to_dict()`. */
export function isDictionaryText(text: string): boolean {
  return DICTIONARY.test(text);
}

export function readDictionaryText(text: string, place: string): Reading {
  const labels: string[] = [];
  const amplitudes: Complex[] = [];
  const key = new RegExp(KEY, 'y');
  const opening = DICTIONARY.exec(text)?.[0] ?? '';
  const end = text.lastIndexOf('}');
  const refuse = (at: number, wanted: string): Error => {
    const finding = `${place}, line ${lineAt(text, at)}: expected ${wanted}, but found ${quote(text.slice(at).trim())}`;
    return malformed('invalid_entry', `${finding}. Write each amplitude as in {'01': 0.6}.`);
  };
  if (/[^\s=:(]\s*\{$/.test(opening.slice(opening.lastIndexOf('\n') + 1))) throw refuse(0, 'a dictionary alone');
  if (end < 0 || !/^[\s),;]*$/.test(text.slice(end + 1))) throw refuse(end + 1, 'a dictionary that ends at its "}"');
  for (let at = opening.length; at < end && text.slice(at, end).trimStart() !== ''; at++) {
    key.lastIndex = at;
    const label = key.exec(text)?.slice(1).join('');
    if (label === undefined) throw refuse(at, 'a basis state and a colon');
    if (labels.push(asKet(label)) > MAX_NUMBERS) throw targetTooLarge(`${place} has over ${MAX_NUMBERS} amplitudes`);
    at = key.lastIndex;
    for (let depth = 0; at < end && (depth > 0 || text[at] !== ','); at++) {
      depth += Number('([{'.includes(text[at])) - Number(')]}'.includes(text[at]));
    }
    amplitudes.push(readEntryText(text.slice(key.lastIndex, at).trim(), () => `${place}[${quote(label)}]`));
  }
  return stateOf(labels, amplitudes);
}
