import { expect } from 'vitest';
import { InputError } from '../../src/base/input-error.js';
import { fromRows, squaredGap } from '../../src/linalg/matrix.js';
import { readTarget } from '../../src/readers/target.js';

/** The unitary that every file of fixtures/inputs/accept holds. */
export const SAMPLE = fromRows([
  [0.6, [0, 0.8]],
  [
    [0.48, 0.64],
    [0.48, -0.36],
  ],
]);

export const read = (input, options = {}) => readTarget(input, { radix: 2, normalize: false, ...options });

export const file = (text) => Buffer.from(text);

export function expectSame(actual, expected, tolerance = 1e-12) {
  expect([actual.rows, actual.cols]).toEqual([expected.rows, expected.cols]);
  expect(Math.sqrt(squaredGap(actual, expected) / expected.cols)).toBeLessThan(tolerance);
}

export function refusal(input, options = {}) {
  try {
    read(input, options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** A .npy file around the given data. */
export function npy(type, shape, data, { version = 1, byColumn = false } = {}) {
  const header = `{'descr': '${type}', 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': (${shape},), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, file(header), data]);
}
