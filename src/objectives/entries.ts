import { InputError } from '../base/input-error.js';
import { type Matrix, zeros } from '../linalg/matrix.js';

/** The entries where these rows and columns cross. */
export interface Entries {
  rows: number[];
  columns: number[];
}

/** How a caller numbers rows and columns. */
export interface Numbering {
  radix: number;
  endianness: 'big' | 'little';
}

export function indexesBelow(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function pickEntries(matrix: Matrix, { rows, columns }: Entries): Matrix {
  const result = zeros(rows.length, columns.length);
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++) {
      result.re[i * columns.length + j] = matrix.re[rows[i] * matrix.cols + columns[j]];
      result.im[i * columns.length + j] = matrix.im[rows[i] * matrix.cols + columns[j]];
    }
  }
  return result;
}

function reverseDigits(index: number, size: number, radix: number): number {
  let reversed = 0;
  for (let place = 1; place < size; place *= radix) reversed = reversed * radix + (Math.floor(index / place) % radix);
  return reversed;
}

/** The rows or columns that a caller's list keeps or drops: our numbers for them, in the caller's order. */
export function chooseIndexes(
  listed: number[] | undefined,
  use: 'keep' | 'drop',
  size: number,
  { radix, endianness }: Numbering,
  place: string,
): number[] {
  listed?.forEach((index, position) => {
    if (Number.isInteger(index) && index >= 0 && index < size) return;
    const message = `${place}[${position}] is ${index}, which the target does not have. Use whole numbers from 0 to ${size - 1}.`;
    throw new InputError('impossible', 'entry_out_of_range', message);
  });
  const named = new Set(listed);
  const chosen = listed && use === 'keep' ? [...named] : indexesBelow(size).filter((index) => !named.has(index));
  if (chosen.length === 0) {
    const remedy = use === 'keep' ? 'List at least one, or omit it to count all' : 'Leave at least one out of the list';
    throw new InputError('impossible', 'no_entries', `${place} leaves no entry of the target to compare. ${remedy}.`);
  }
  return endianness === 'little' ? chosen.map((index) => reverseDigits(index, size, radix)) : chosen;
}
