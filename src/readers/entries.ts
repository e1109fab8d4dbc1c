import { fromRows, type Matrix, type Pair } from '../linalg/matrix.js';
import type { Expected, Reading } from './reading.js';
import { describeValue, malformed } from './refusals.js';
import { settleShape } from './shape.js';

function readEntry(value: unknown, place: string): Pair {
  const { re, im } = Object(value);
  const parts = typeof value === 'number' ? [value, 0] : Array.isArray(value) ? value : [re, im];
  if (parts.length === 2 && parts.every(Number.isFinite)) return [parts[0], parts[1]];
  throw malformed('invalid_entry', `${place} is ${describeValue(value)}. Give a number, [re, im] or {"re", "im"}.`);
}

export function readNumbers(value: unknown, expected: Expected, place: string): Reading {
  if (!Array.isArray(value) || value.length === 0) {
    throw malformed('invalid_target', `${place} is ${describeValue(value)}. Give a list of rows.`);
  }
  const rows = value.map((row, i) =>
    Array.isArray(row) && expected !== 'state'
      ? row.map((entry, j) => readEntry(entry, `${place}[${i}][${j}]`))
      : [readEntry(row, `${place}[${i}]`)],
  );
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd >= 0) {
    throw malformed('ragged_rows', `${place}[${odd}] has ${rows[odd].length} entries, not ${rows[0].length}.`);
  }
  return settleShape({ matrix: fromRows(rows) }, expected, place);
}

/** A square matrix in any notation, as given: it is not checked to be unitary. */
export function readMatrixValue(value: unknown, place: string): Matrix {
  return readNumbers(value, 'matrix', place).matrix;
}
