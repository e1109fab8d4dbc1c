import { InputError } from '../../base/input-error.js';
import type { Expected, Reading } from '../reading.js';
import { malformed } from '../refusals.js';
import { readRows } from '../rows.js';
import { isMultipleOfUnitary, isNearlyNormalised } from '../unitarity.js';
import { CONSTANTS, type Complex, type Value } from './complex.js';
import { type Dialect, ExpressionParser, isKnownName, type Layout, readEntryText } from './expression.js';
import { lineAt, Scanner } from './scanner.js';

/** A list's bracket, as opposed to that of `Sqrt[2]`, `e^{iπ}`, a type's parameters or R's `[1,]`. */
const LIST_OPENER =
  /(?<![\w\]}^])(?:\[(?!\d+,\]|,\d+\]|\d+ rows x|Imaginary|Exponential|Pi\])|\{)|\[\[|\{\{|\d\[|(?:array|matrix)\(|(?:^|[=(*]) {0,8}(?:c|[rc]bind|structure)\(|^ *\(\([^()]*,/i;
const ASSIGNMENT = /^\s*(?:const |let |var )?([A-Za-z_]\w*) *=([^=]+)$/;
const LABEL = /^(?:[^=[{(]|\([^=[{()]*\))*=|^\s*\p{L}[\p{L}\p{N} _-]*:/u;
/** No title or constant is longer, and no test needs to look further into a line. */
const HEAD_LENGTH = 400;
const MAX_PREAMBLE_LINES = 200;

/** A bracketed matrix or state, with what stood before it blanked out. */
export interface Literal {
  text: string;
  dialect: Dialect;
}

function isBalanced(line: string): boolean {
  return line.split(/[([{]/).length === line.split(/[)\]}]/).length;
}

/** A line of words that is complete in itself, so that leaving it out cannot change what follows. */
function isProse(line: string): boolean {
  if (/^\s*(?:import|from|using) /.test(line)) return true;
  if (line.length >= HEAD_LENGTH || !isBalanced(line) || /\[\[|\{\{|[*/@^+]\s*$/.test(line)) return false;
  if (/(?:matrix|array|bind|structure)\( ?(?:data ?= ?)?(?:c|complex)\(|= ?c\(/.test(line)) return false;
  if (/[=:][^[{]*[[{][^,; ]*[,; ]/.test(line)) return false;
  const words = line.replace(/[[{].*[\]}]/, '(').match(/\p{L}[\p{L}\p{N}_.]*\(?/gu) ?? [];
  return words.some((word) => !word.endsWith('(') && !isKnownName(word.replace(/^\w+\.(?=\w)/, '')));
}

/** Takes in lines such as `s = 1/sqrt(2)`. */
function defineConstants(line: string, place: string, constants: Map<string, Complex>): void {
  for (const statement of line.split(';')) {
    const [, name, value] = ASSIGNMENT.exec(statement) ?? [];
    if (name === undefined) continue;
    try {
      constants.set(
        name,
        readEntryText(value.trim(), () => place, { constants }),
      );
    } catch (error) {
      // It may be a mere title, unless the name would otherwise keep a stale meaning.
      if (!(error instanceof InputError) || constants.has(name) || CONSTANTS.has(name)) throw error;
    }
  }
}

/** Takes the constants from the lines above an expression, and blanks out its titles. What is kept is part of it. */
export function findPreamble(
  lines: readonly string[],
  place: string,
  ignoresSpace: boolean,
): { kept: string[]; constants: Map<string, Complex> } {
  const constants = new Map<string, Complex>();
  const kept = lines.map((line, i) => {
    const head = line.slice(0, HEAD_LENGTH);
    const isStatement = !ignoresSpace && ASSIGNMENT.test(head.split(';')[0]) && /[\w.)\];]\s*$/.test(head);
    if (isStatement) defineConstants(line.slice(0, 4 * HEAD_LENGTH), `${place}, line ${i + 1}`, constants);
    if (isStatement || /^[\s,;=_-]{3,}$/.test(head)) return '';
    return head.includes('=') ? blankLabel(line) : isProse(head) ? '' : line;
  });
  return { kept, constants };
}

/** Finds a bracketed literal behind any titles, imports and named constants. A plain table has none. */
export function findLiteral(text: string, place: string, ignoresSpace: boolean): Literal | undefined {
  const lines = text.split('\n', MAX_PREAMBLE_LINES);
  const heads = lines.map((line) => line.slice(0, HEAD_LENGTH));
  const opens = heads.map((head) => LIST_OPENER.test(head));
  let start = heads.findIndex((head, i) => opens[i] && !isProse(head));
  if (start < 0 && heads.filter((head) => head.trim()).length === 1) start = opens.indexOf(true);
  if (start < 0) return undefined;
  const { kept, constants } = findPreamble(lines.slice(0, start), place, ignoresSpace);
  const offset = lines.slice(0, start).reduce((length, line) => length + line.length + 1, 0);
  const statements = /^(?:[^;=[{]+=[^;=[{]+;)+/.exec(heads[start])?.[0] ?? '';
  defineConstants(statements, `${place}, line ${start + 1}`, constants);
  const body = ' '.repeat(statements.length) + blankLabel(text.slice(offset + statements.length));
  return { text: [...kept, body].join('\n'), dialect: { constants, ignoresSpace } };
}

function blankLabel(text: string): string {
  const length = LABEL.exec(text.slice(0, HEAD_LENGTH).split('\n')[0])?.[0].length ?? 0;
  return ' '.repeat(length) + text.slice(length);
}

function isFlat(value: Value): value is Complex[] {
  return Array.isArray(value) && !value.some(Array.isArray);
}

/** The whole text as one value. Lists of numbers that follow one another, with no brackets around them, are rows. */
function parseWhole(scanner: Scanner, parser: ExpressionParser): Value {
  const values = [parser.expression('line')];
  const startsRow = (): boolean =>
    (scanner.is('[') || scanner.is('{')) && (scanner.token.gap === 'line' || scanner.previous.text === ',');
  scanner.accept(',');
  while (isFlat(values[values.length - 1]) && startsRow()) {
    values.push(parser.expression('line'));
    scanner.accept(',');
  }
  if (scanner.is('.') && !scanner.isFollowedBy(/\S/y)) scanner.advance();
  while (scanner.accept(';') || scanner.accept(','));
  const rest = scanner.text.slice(scanner.token.at).trim();
  if (rest !== '' && !/^(?:print|disp|display)\(\w+\);?$/.test(rest)) {
    throw scanner.unexpected('nothing after the closing bracket (send one matrix or state)');
  }
  return values.length === 1 ? values[0] : values;
}

/** One pair of brackets around several lines: MATLAB's rows, or a long state that was wrapped. */
function settleLines(items: Complex[], layout: Layout, expected: Expected, place: string): Value[] {
  let taken = 0;
  const rows = layout.lines.map((count) => {
    taken += count;
    return items.slice(taken - count, taken);
  });
  if (expected === 'matrix') return rows;
  const isState = isNearlyNormalised(readRows(items, place).matrix);
  const isSquare = rows.every((row) => row.length === rows.length);
  const isOperator = expected === 'either' && isSquare && isMultipleOfUnitary(readRows(rows, place).matrix);
  const mayBePairs = !layout.hasCommas && rows.every((row) => row.length === 2 && row.every(({ im }) => im === 0));
  if (isOperator ? isState : mayBePairs && (isState || expected === 'state')) {
    const finding = `${place} may be one list of amplitudes over ${rows.length} lines, or ${rows.length} rows`;
    throw malformed('ambiguous_input', `${finding}. Put a state on one line, or end each row with a semicolon.`);
  }
  return !isOperator && (isState || expected === 'state') ? items : rows;
}

export function readLiteral(literal: Literal, expected: Expected, place: string, joinsParts: boolean): Reading {
  const { text } = literal;
  const line = (offset: number): string => `${place}, line ${lineAt(text, offset)}`;
  const column = (offset: number): number => offset - text.lastIndexOf('\n', offset - 1);
  // Rewriting LaTeX keeps its lines, but not its columns.
  const locate = literal.dialect.ignoresSpace ? line : (at: number): string => `${line(at)}, character ${column(at)}`;
  const scanner = new Scanner(text, locate);
  const parser = new ExpressionParser(scanner, { ...literal.dialect, joinsParts });
  const value = parseWhole(scanner, parser);
  if (parser.math.kets.size > 0) {
    throw malformed('invalid_entry', `${place} has kets among its entries. Give a sum of kets, or numbers alone.`);
  }
  const items = Array.isArray(value) ? value : [value];
  const layout = parser.layouts.get(items);
  const rows = layout && layout.lines.length > 1 && isFlat(items) ? settleLines(items, layout, expected, place) : items;
  const nameRow = (index: number): string => {
    const row = rows[index];
    const at = Array.isArray(row) ? parser.layouts.get(row)?.at : undefined;
    return `${at === undefined ? place : line(at)}: row ${index} (counted from 0)`;
  };
  return { ...readRows(rows, place, nameRow), fromQiskit: parser.fromQiskit, dimensions: parser.dimensions };
}
