import { expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { fromRows, kron, squaredGap } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { reorderQudits, reverseEndianness, upgradeToQutrits } from '../../src/linalg/reorder.js';

it.each([
  [2, 2],
  [3, 3],
  [2, 1],
])('moves the factors of a product of radix %i with %i columns each', (radix, columns) => {
  const random = seededRandom(1);
  const [a, b, c] = [0, 1, 2].map(() => randomUnitary(random, radix, columns));
  const product = kron(kron(a, b), c);
  expect(squaredGap(reorderQudits(product, [1, 2, 0], radix), kron(kron(b, c), a))).toBeLessThan(1e-28);
  expect(squaredGap(reverseEndianness(product, radix), kron(kron(c, b), a))).toBeLessThan(1e-28);
  expect(() => reorderQudits(product, [0, 1, 1], radix)).toThrow(/once/);
});

it('puts qubits on the lower levels of qutrits', () => {
  const cnot = fromRows([0, 1, 3, 2].map((one) => [0, 1, 2, 3].map((j) => Number(j === one))));
  const expected = [0, 1, 2, 4, 3, 5, 6, 7, 8].map((one, _, all) => all.map((__, j) => Number(j === one)));
  expect(upgradeToQutrits(cnot)).toEqual(fromRows(expected));
  expect([...upgradeToQutrits(fromRows([[1], [2], [3], [4]])).re]).toEqual([1, 2, 0, 3, 4, 0, 0, 0, 0]);
});
