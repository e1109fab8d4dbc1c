import { readEntryText } from '../notation/expression.js';
import { lineAt } from '../notation/scanner.js';
import type { Reading } from '../reading.js';
import { malformed, quote } from '../refusals.js';
import { addEntry, emptyGrid } from './grid.js';

const BANNER = /^\s{0,80}%%?MatrixMarket\b(.*)/i;
const DATA_LINE = /^[ \t]*[^%\s].*/gm;
const MAX_LINE_LENGTH = 1024;
/** How many numbers make one value. */
const FIELDS: ReadonlyMap<string, number> = new Map([
  ['pattern', 0],
  ...['real', 'double', 'integer', 'unsigned-integer'].map((field) => [field, 1] as const),
  ['complex', 2],
]);
/** The factors of the real and imaginary parts in the entry across the diagonal. */
const MIRRORS: ReadonlyMap<string, [re: number, im: number]> = new Map([
  ['symmetric', [1, 1]],
  ['skew-symmetric', [-1, -1]],
  ['hermitian', [1, -1]],
]);

export function isMatrixMarket(text: string): boolean {
  return BANNER.test(text);
}

/** The places that the array format lists: column by column, and of a symmetric matrix only the lower triangle. */
function listedPlaces(rows: number, cols: number, symmetry: string): [number, number][] {
  const all = Array.from({ length: rows * cols }, (_, at): [number, number] => [at % rows, Math.floor(at / rows)]);
  return all.filter(([i, j]) => symmetry === 'general' || i > j || (i === j && symmetry !== 'skew-symmetric'));
}

/** The Matrix Market exchange format, dense or sparse, of every field and symmetry. */
export function readMatrixMarket(text: string, place: string): Reading {
  const banner = (BANNER.exec(text)?.[1] ?? '').slice(0, MAX_LINE_LENGTH).trim().toLowerCase();
  const [object, format = '', field = '', symmetry = 'general'] = banner.split(/\s+/);
  const [parts, mirror] = [FIELDS.get(field), MIRRORS.get(symmetry)];
  const unknown = [
    object === 'matrix' || object === 'vector' ? undefined : object,
    format === 'coordinate' || (format === 'array' && parts !== 0) ? undefined : format,
    mirror || symmetry === 'general' ? undefined : symmetry,
  ].find((word) => word !== undefined);
  if (unknown !== undefined || parts === undefined) {
    const finding = `${place}: ${quote(unknown ?? field)} is not understood in the Matrix Market banner`;
    throw malformed('unreadable_file', `${finding}. Save the matrix again with mmwrite.`);
  }
  const lines = text.matchAll(DATA_LINE);
  const next = (count: number, wanted: string): number[] => {
    const line = lines.next().value;
    if (!line) throw malformed('ragged_rows', `${place} ends before ${wanted}. Send the whole file.`);
    const here = (): string => `${place}, line ${lineAt(text, line.index)}`;
    const words = line[0].trim().split(/\s+/, 8);
    const numbers = words.map((word) => readEntryText(word, () => `${here()}: a number`));
    if (numbers.length === count && numbers.every(({ im }) => im === 0)) return numbers.map(({ re }) => re);
    throw malformed('ragged_rows', `${here()} is ${quote(line[0])}, but ${wanted} takes ${count} real numbers.`);
  };
  const [axes, isSparse] = [object === 'vector' ? 1 : 2, format === 'coordinate'];
  const sizes = next(axes + Number(isSparse), 'its size');
  const matrix = emptyGrid(sizes.slice(0, axes), place);
  const places = isSparse ? [] : listedPlaces(matrix.rows, matrix.cols, symmetry);
  const count = isSparse ? sizes[axes] : places.length;
  for (let at = 0; at < count; at++) {
    const numbers = next(parts + (isSparse ? axes : 0), `entry ${at + 1} of ${count}`);
    const [i, j = 0] = isSparse ? numbers.splice(0, axes).map((index) => index - 1) : places[at];
    const [re = 1, im = 0] = numbers;
    addEntry(matrix, i, j, re, im, place);
    if (mirror && i !== j) addEntry(matrix, j, i, mirror[0] * re, mirror[1] * im, place);
  }
  const extra = lines.next().value;
  if (!extra) return { matrix, isComplex: parts === 2 };
  const finding = `${place}, line ${lineAt(text, extra.index)} stands after the ${count} entries that the size calls for`;
  throw malformed('ragged_rows', `${finding}. Check the size and the symmetry in the first lines.`);
}
