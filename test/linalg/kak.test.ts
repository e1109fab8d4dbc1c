import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { canonicalGate, kak } from '../../src/linalg/kak.js';
import { kron, scale, squaredGap } from '../../src/linalg/matrix.js';
import { product } from '../../src/linalg/paulis.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';

const random = seededRandom(1);
const locals = () => kron(randomUnitary(random, 2), randomUnitary(random, 2));

function check(matrix) {
  const { coordinates, before, after, phase } = kak(matrix);
  const rebuilt = product(kron(...after), canonicalGate(coordinates), kron(...before));
  expect(squaredGap(matrix, scale(rebuilt, Math.cos(phase), Math.sin(phase)))).toBeLessThan(1e-26);
  const [a, b, c] = coordinates;
  expect(Math.PI / 4 + 1e-7 >= a && a + 1e-7 >= b && b >= Math.abs(c)).toBe(true);
  return coordinates;
}

test('rebuilds random gates, phase included', () => {
  for (let i = 0; i < 100; i++) check(randomUnitary(random, 4));
});

test('finds the coordinates at and beside every corner and edge of the chamber', () => {
  const steps = [0, Math.PI / 8, Math.PI / 4];
  const points = steps.flatMap((a) => steps.flatMap((b) => steps.map((c) => [a, b, c])));
  for (const point of points.filter(([a, b, c]) => a >= b && b >= c)) {
    for (const nudge of [0, 1e-15, 1e-12, 1e-9, 1e-8]) {
      const gate = canonicalGate(point.map((value) => value + nudge * (random() - 0.5)));
      for (const matrix of [gate, product(locals(), gate, locals())]) {
        for (const [i, value] of check(matrix).entries()) expect(value).toBeCloseTo(point[i], 7);
      }
    }
  }
});
