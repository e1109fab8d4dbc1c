import type { Columns } from './columns.js';
import type { Element } from './element.js';

/** Takes the block at the start of `data` through the elements. */
export function runElements(columns: Columns, data: Float64Array, elements: readonly Element[]): void {
  for (const element of elements) columns.apply(data, 0, columns.length, element.matrix, element.qudits);
}

/**
 * Takes block 0 through the elements before `end`, and leaves its derivative by their parameter k in block 1 + k. A long
 * sweep ends early, with nothing of use, once `stopped` is true.
 */
export function sweepForwards(
  columns: Columns,
  data: Float64Array,
  elements: readonly Element[],
  end: number,
  stopped: () => boolean,
): void {
  const { length } = columns;
  let filled = length;
  for (let index = 0; index < end; index++) {
    const { count, slopes, matrix, qudits } = elements[index];
    for (let k = 0, at = filled; k < count; k++, at += length) {
      data.copyWithin(at, 0, length);
      columns.apply(data, at, at + length, slopes[k], qudits);
    }
    columns.apply(data, 0, filled, matrix, qudits);
    filled += count * length;
    if (filled > LONG_STEP && stopped()) return;
  }
}

/** The mirror image: takes block 1 + `parameters` back through the elements from `start` on, last first. */
export function sweepBackwards(
  columns: Columns,
  data: Float64Array,
  elements: readonly Element[],
  start: number,
  parameters: number,
  stopped: () => boolean,
): void {
  const { length } = columns;
  const source = (1 + parameters) * length;
  let filled = source;
  for (let index = elements.length - 1; index >= start; index--) {
    const { count, slopes, matrix, qudits } = elements[index];
    for (let k = 0, at = filled - count * length; k < count; k++, at += length) {
      data.copyWithin(at, source, source + length);
      columns.undo(data, at, at + length, slopes[k], qudits);
    }
    columns.undo(data, filled, source + length, matrix, qudits);
    filled -= count * length;
    if (source - filled > LONG_STEP && stopped()) return;
  }
}

/** A pass through more numbers than this takes long enough to be worth a look at the stop flag. */
const LONG_STEP = 100_000;
