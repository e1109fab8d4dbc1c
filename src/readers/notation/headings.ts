import { InputError } from '../../base/input-error.js';
import { malformed, quote } from '../refusals.js';
import { commonest } from '../rows.js';
import type { Row } from './cells.js';
import { readEntryText } from './expression.js';

const MAX_TITLE_ROWS = 50;
const BASIS_LABEL = /^(?:\|\w+[>⟩]|[<⟨]\w+\||\[\d+,\])$/;
const WORD_LABEL = /^(?!nan$|inf$)\p{L}[\p{L}\p{N}_ ]{0,40}:?$/iu;
/** What a faulty entry looks like, as opposed to a word. */
const FAULTY_ENTRY = /^[+-]?(?:nan|inf)|^#|^[+-]?\w+[([]|^[+-]?[\d.]+\S*$/i;
const MISSING_ENTRY = /^(?:[+-]?(?:nan|inf)|<NA>|#N\/A)$/i;

function isNumber(cell: string): boolean {
  try {
    readEntryText(cell, () => '');
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** 0, 1, 2… or 1, 2, 3…, or the basis states 00, 01, 10… in order. */
function isCounting(cells: readonly string[]): boolean {
  const counts = (label: (index: number) => number | string): boolean =>
    cells.every((cell, i) => cell !== '' && Number(cell) === Number(label(i)));
  return counts((i) => i) || counts((i) => i + 1) || counts((i) => i.toString(2)) || counts((i) => i.toString(3));
}

function firstCells(rows: readonly Row[]): string[] {
  return rows.map(({ cells }) => cells[0]);
}

function withoutFirstColumn(rows: readonly Row[]): Row[] {
  return rows.map((row) => ({ ...row, cells: row.cells.slice(1) }));
}

function isLabel(cell: string): boolean {
  return BASIS_LABEL.test(cell) || (WORD_LABEL.test(cell) && !isNumber(cell));
}

/**
 * Drops rows of words above and below the numbers. A row that might be a faulty row of the matrix stays, to be refused
 * by name, unless the rest is complete without it: a 2 × 2 matrix less one row would pass for a state.
 */
function withoutTitles(rows: readonly Row[]): { titles: Row[]; body: Row[] } {
  const width = commonest(rows.slice(-2 * MAX_TITLE_ROWS).map(({ cells }) => cells.length));
  const full = rows.filter(({ cells }) => cells.length === width);
  const skip = width > 1 && full.length > 1 && firstCells(full.slice(-2)).every(isLabel) ? 1 : 0;
  const entries = ({ cells }: Row): string[] =>
    cells.slice(cells.length === width ? skip : 0, 2 * MAX_TITLE_ROWS).filter((cell) => cell !== '');
  const countWordy = (list: readonly Row[]): number => {
    const count = list.slice(0, MAX_TITLE_ROWS).findIndex((row) => entries(row).every(isNumber));
    return Math.max(count, 0);
  };
  let start = countWordy(rows);
  let end = rows.length - countWordy(rows.slice(start).reverse());
  const height = end - start;
  const isComplete = height > 1 && [height, height + 1, 2 * height].includes(width);
  const hasGaps = (row: Row): boolean =>
    row.cells.length === width && entries(row).every((cell) => MISSING_ENTRY.test(cell) || isNumber(cell));
  const mayBeData = (row: Row | undefined, isFooter: boolean): boolean => {
    if (row !== undefined && hasGaps(row)) return true;
    if (row === undefined || isComplete || (height > 1 && row.cells.length !== width)) return false;
    return isFooter || entries(row).some((cell) => isNumber(cell) || FAULTY_ENTRY.test(cell));
  };
  const isTypeLine = (row: Row): boolean => row.cells[row.cells.length - 1].endsWith(':');
  while (mayBeData(rows[start - 1], false) && !isTypeLine(rows[start - 1])) start--;
  while (mayBeData(rows[end], true)) end++;
  return { titles: rows.slice(0, start), body: rows.slice(start, end) };
}

/** Drops a row of column numbers, as pandas writes it. */
function withoutHeader(rows: Row[]): Row[] {
  const [{ cells }, ...rest] = rows;
  if (rest.length < 2) return rows;
  const width = rest[0].cells.length;
  const indices = firstCells(rest);
  const hasIndex = isCounting(indices) || indices.every(isLabel);
  // Above an index, the corner is empty; where spaces part the cells, it is missing.
  const labels = cells[0] === '' ? cells.slice(1) : cells;
  if (hasIndex && width > 1 && labels.length === width - 1 && isCounting(labels)) return withoutFirstColumn(rest);
  const isOneTooMany = cells.length === rest.length || cells.length === 2 * rest.length;
  const isRestEmpty = rest.every((row) => row.cells.every((cell) => Number(cell) === 0));
  return isOneTooMany && isCounting(cells) && !isRestEmpty ? rest : rows;
}

/** Drops a column of row names or numbers. A square table has none, unless they are kets or a heading says so. */
function withoutIndex(rows: Row[], heading: Row | undefined): Row[] {
  const labels = firstCells(rows);
  const width = rows[0].cells.length;
  if (rows.length < 2 || width < 2) return rows;
  if (labels.every((cell) => BASIS_LABEL.test(cell))) return withoutFirstColumn(rows);
  const hasCorner = heading?.cells.length === width && heading.cells[0] === '';
  const isTooWide = width === rows.length + 1 || width === 2 * rows.length + 1 || (width <= 3 && rows.length > 3);
  return (hasCorner || isTooWide) && (isCounting(labels) || labels.every(isLabel)) ? withoutFirstColumn(rows) : rows;
}

/** Column names can say that the numbers are not what a table is taken to hold. */
function checkHeading(heading: Row, place: string): void {
  const names = heading.cells.filter((cell) => /^(?:re|real|im|imag|imaginary)(?![a-z])/i.test(cell));
  const polar = heading.cells.find((cell) => /^(?:phase|angle|arg)(?![a-z])/i.test(cell));
  const fault = names.length > 1 && /^i/i.test(names[0]) ? names[0] : polar;
  if (fault === undefined) return;
  const finding = `${place}, line ${heading.line}: the column ${quote(fault)} cannot be read in that place`;
  throw malformed('ambiguous_input', `${finding}. Give each entry as a real part, then an imaginary part.`);
}

/** The values of a numbered pandas Series, which is known by the line that ends it. */
function seriesValues(rows: readonly Row[], place: string): Row[] | undefined {
  if (!/(?:^| )dtype: ?\w/.test(rows[rows.length - 1].cells.slice(0, 20).join(' '))) return undefined;
  const start = rows.findIndex(({ cells }) => cells.length === 2 && /^\d+$/.test(cells[0]));
  const numbered = start < 0 ? [] : rows.slice(start, -1);
  if (numbered.length < 2 || numbered.some(({ cells }) => cells.length !== 2)) return undefined;
  if (isCounting(firstCells(numbered))) return withoutFirstColumn(numbered);
  const finding = `${place}, line ${numbered[0].line}: the index of this Series does not count up`;
  throw malformed('ambiguous_input', `${finding}. Sort it, and give every amplitude, zeros included.`);
}

/** The rows of numbers in a table, without titles, footers, column headings and row labels. */
export function withoutHeadings(rows: readonly Row[], place: string): { body: Row[]; namesParts: boolean } {
  const series = seriesValues(rows, place);
  if (series) return { body: series, namesParts: false };
  const { titles, body } = withoutTitles(rows);
  const last = titles.at(-1);
  const heading = last && last.cells.length > 1 && last.cells.length === body[0].cells.length ? last : undefined;
  if (heading) checkHeading(heading, place);
  const namesParts = /(?:^|,)re(?:al)?(?: part)?,im(?:ag|aginary)?(?: part)?$/i.test(heading?.cells.join() ?? '');
  const headless = withoutHeader(body);
  const lostIndex = headless.length < body.length && headless[0].cells.length < body[1].cells.length;
  return { body: lostIndex ? headless : withoutIndex(headless, heading), namesParts };
}
