import { InputError } from '../../base/input-error.js';
import type { Expected, Reading } from '../reading.js';
import { malformed, quote } from '../refusals.js';
import { checkMarks } from '../text.js';
import { commaIsAmbiguous } from './cells.js';
import { flattenDrawnKets, readDrawnMatrix } from './drawing.js';
import { isDictionaryText, readDictionaryText, readKetSum, tidyKets } from './kets.js';
import { isLatex, rewriteLatex } from './latex.js';
import { findLiteral, readLiteral } from './literal.js';
import { lineAt } from './scanner.js';
import { readTable } from './table.js';
import { QUTIP_HEADER, readToolHeader } from './tool-headers.js';
import { unwrap } from './wrapped.js';

/** A spreadsheet's error values begin with # too, a per cent sign follows its number directly, and `1 // 2` is Julia's. */
const LINE_COMMENT = /(?<![^\s,;[\]{}()\\])(?:#(?!N\/A|[A-Z/0]+[!?]|###+[,;\t])|%|\/\/(?!\d)(?!(?<=\d \/\/) \d+\b)).*/g;
const BLOCK_COMMENT = /\(\*[^*]{0,2000}\*\)|\/\*[^*]{0,2000}\*\//g;
const PROMPT = /^ {0,8}(?:>>>?|>(?= )|julia>|octave:\d+>|In ?\[\d+\]:=?|Out ?\[\d+\](?:\/\/\w+)?[:=])/gm;
/** Mathematica's `m // Transpose` looks like a comment. Only these leave the matrix as it is. */
const POSTFIX_CALL = /[}\])] {0,8}\/\/ {0,8}(?!(?:MatrixForm|N|Chop|(?:Full)?Simplify)\b)([A-Z]\w*) {0,8}(?:$|\/\/|;)/m;
const CHAINED_CALL =
  /[}\])] {0,8}(?:\/\/ {0,8}\w{1,20} {0,8}){1,8}\/\/ {0,8}(?!(?:MatrixForm|N|Chop|(?:Full)?Simplify)\b)([A-Z]\w*)/;
const R_ASSIGNMENT = /<-(?<=^ {0,8}[\w.]{1,40} {0,8}<-)/gm;
const LOOSE_PARTS = /[\d.][ \t]{1,40}[+-][\d.]{1,40}(?:[eE][+-]?\d{1,3})?[ij]/;

/** Blanks out comments and prompts, and joins continued lines. What is left stays on its line and in its column. */
function withoutComments(text: string, place: string): string {
  const call = POSTFIX_CALL.exec(text) ?? CHAINED_CALL.exec(text);
  if (call) {
    const finding = `${place}, line ${lineAt(text, call.index)}: ${quote(call[1])} would transform the matrix`;
    throw malformed('invalid_entry', `${finding}, and input is never run as code. Send the result itself.`);
  }
  const blank = (found: string): string => found.replace(/[^\n]+/g, (run) => ' '.repeat(run.length));
  const typed = text.includes('>>>') ? text.replace(/^\.\.\. /gm, '    ') : text;
  const bare = unwrap(typed, place)
    .replace(BLOCK_COMMENT, blank)
    .replace(PROMPT, blank)
    .replace(QUTIP_HEADER, blank)
    .replace(LINE_COMMENT, '')
    .replace(R_ASSIGNMENT, ' =')
    .replace(/\.Dim(?= ?=)/, ' dim');
  // numpy, whose dots mean missing entries, nests its brackets; MATLAB, whose dots continue a line, does not.
  const joined = bare.includes('[[') || !bare.includes(']') ? bare : bare.replace(/(?<=\S {0,8})\.\.\. {0,8}\n/g, ' ');
  return joined.replace(/(?<!\\)\\\n/g, '');
}

/** MATLAB's rows without their brackets, such as `0 1; 1 0`. */
function bracketLoneLine(text: string, place: string): string {
  const line = text.trim();
  if (line.includes('\n') || !/;./.test(line) || /[[{"]/.test(line)) return text;
  if (/\d,\d/.test(line) && !line.includes('.')) throw commaIsAmbiguous(place, line);
  return `[${line}]`;
}

function attempt(read: () => Reading): Reading | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/**
 * Settles `1 -2j`: two entries to MATLAB, and one as numpy prints it. The shape decides where it can. For a state, numpy
 * shows itself by a `j` in every entry, and by leaving its longest real part unpadded.
 */
function chooseReading(
  read: (joinsParts: boolean) => Reading,
  text: string,
  expected: Expected,
  place: string,
): Reading {
  const [apart, joined] = [attempt(() => read(false)), attempt(() => read(true))];
  const hasUnpaddedEntry = /[\d.][+-][\d.]{1,40}(?:[eE][+-]?\d{1,3})?j/.test(text);
  if (apart instanceof InputError) {
    if (joined instanceof InputError) throw hasUnpaddedEntry ? joined : apart;
    return joined;
  }
  if (joined instanceof InputError) return apart;
  const count = joined.matrix.re.length;
  if (count === apart.matrix.re.length || count === 1) return apart;
  const isAllComplex = text.match(/[\d.]j/g)?.length === count;
  if (isAllComplex && hasUnpaddedEntry) return joined;
  const square = [apart, joined].find(({ matrix }) => matrix.rows === matrix.cols);
  if (square && expected !== 'state') return square;
  if (joined.matrix.cols === 1 && apart.matrix.cols === 2) return joined;
  if (!isAllComplex) return apart;
  const finding = `${place}: ${quote(LOOSE_PARTS.exec(text)?.[0] ?? '')} may end one entry, as in numpy, or two, as in MATLAB`;
  throw malformed('ambiguous_input', `${finding}. Put commas between the entries.`);
}

function readTyped(source: string, expected: Expected, place: string): Reading {
  const hasLatex = isLatex(source);
  const bare = withoutComments(source, place);
  if (isDictionaryText(bare)) return readDictionaryText(bare, place);
  const ketSum = readKetSum(bare, place);
  if (ketSum) return ketSum;
  const text = hasLatex ? rewriteLatex(bare) : bracketLoneLine(bare, place);
  const literal = findLiteral(text, place, hasLatex);
  const read = (joinsParts: boolean): Reading =>
    literal ? readLiteral(literal, expected, place, joinsParts) : readTable(text, source, expected, place, joinsParts);
  return LOOSE_PARTS.test(text) ? chooseReading(read, text, expected, place) : read(false);
}

/** The numbers of a matrix or state in any text notation. */
export function readNotation(source: string, expected: Expected, place: string): Reading {
  checkMarks(source, /[\n#%&\\{}[\]~$>]|\.\.\.|\/[/*]|\(\*/g, 400_000);
  const { dimensions } = readToolHeader(source, place);
  const reading =
    readDrawnMatrix(source, place) ?? readTyped(tidyKets(flattenDrawnKets(source, place)), expected, place);
  return dimensions ? { ...reading, dimensions } : reading;
}
