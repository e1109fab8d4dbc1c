import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import AdmZip from 'adm-zip';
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

/** The files of a folder of fixtures that its expected.json describes: as `expected`, or by the words of their refusal. */
export function describedFiles(folder) {
  const path = (name) => fileURLToPath(new URL(`../fixtures/${folder}/${name}`, import.meta.url));
  return Object.entries(JSON.parse(readFileSync(path('expected.json'), 'utf8'))).map(
    ([name, { matrix, state, refusal_names: words }]) => ({
      name,
      path: path(name),
      bytes: readFileSync(path(name)),
      words,
      expected: words ? undefined : fromRows(matrix ?? state.map((amplitude) => [amplitude])),
    }),
  );
}

/** A zip archive of the given files. */
export function zip(files) {
  const archive = new AdmZip();
  for (const [name, content] of Object.entries(files)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

export function unzip(bytes) {
  return Object.fromEntries(new AdmZip(bytes).getEntries().map((entry) => [entry.entryName, entry.getData()]));
}
