import { expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { identity, multiply, overlap, squaredGap, zeros } from '../../src/linalg/matrix.js';
import { frobeniusNorm, nearestUnitary, unitarityDefect } from '../../src/linalg/nearest-unitary.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';

/** U·diag(values)·V, and its polar factor U·V. */
function withSingularValues(values) {
  const random = seededRandom(values.length);
  const [u, v] = [randomUnitary(random, values.length), randomUnitary(random, values.length)];
  const diagonal = zeros(values.length);
  for (const [i, value] of values.entries()) diagonal.re[i * (values.length + 1)] = value;
  return { a: multiply(multiply(u, diagonal), v), polar: multiply(u, v) };
}

it.each([[[1, 1]], [[1.001, 0.999, 1]], [[1.3, 0.7, 1, 1]], [[5, 5, 0.01, 2]], [[1e200, 3e200]]])(
  'is the polar factor for singular values %j',
  (values) => {
    const { a, polar } = withSingularValues(values);
    expect(squaredGap(nearestUnitary(a), polar)).toBeLessThan(1e-24);
  },
);

it.each([[[0, 0]], [[1, 0]], [[2, 1, 0, 0]]])('is unitary and as near as any for singular values %j', (values) => {
  const { a } = withSingularValues(values);
  const nearest = nearestUnitary(a);
  expect(frobeniusNorm(unitarityDefect(nearest))).toBeLessThan(1e-13);
  expect(overlap(nearest, a)[0]).toBeCloseTo(
    values.reduce((sum, value) => sum + value),
    12,
  );
});

it('leaves an exact unitary as it is, and refuses what is not finite', () => {
  expect(nearestUnitary(identity(4))).toEqual(identity(4));
  expect(() => nearestUnitary({ ...identity(1), re: Float64Array.of(Number.NaN) })).toThrow(/finite/);
});
