import { expect, test } from 'vitest';
import { namedUnitary } from '../../src/circuit/named.js';
import { phaseColumns, setBlock } from '../../src/linalg/blocks.js';
import { cosineSine } from '../../src/linalg/cosine-sine.js';
import { normalEigen } from '../../src/linalg/eigen.js';
import { adjoint, identity, multiply, squaredGap, zeros } from '../../src/linalg/matrix.js';
import { product } from '../../src/linalg/paulis.js';
import { clifford, diagonal, haar, nudged, permutation } from '../exact/targets.js';

const matrices = [
  haar(4),
  identity(16),
  permutation(16),
  clifford(4),
  diagonal(4),
  namedUnitary('qft', { qudits: 4 }),
].flatMap((matrix) => [matrix, ...[1e-13, 1e-9, 1e-5].map((size) => nudged(matrix, size))]);

function directSum(halves) {
  const sum = zeros(16);
  for (const i of [0, 1]) setBlock(sum, i, i, halves[i]);
  expect(squaredGap(multiply(adjoint(sum), sum), identity(16))).toBeLessThan(1e-25);
  return sum;
}

test('eigenvectors are orthonormal and rebuild the matrix, however eigenvalues repeat', () => {
  for (const matrix of matrices) {
    const { vectors, re, im } = normalEigen(matrix);
    const angles = [...re].map((x, i) => Math.atan2(im[i], x));
    expect(squaredGap(multiply(adjoint(vectors), vectors), identity(16))).toBeLessThan(1e-25);
    expect(squaredGap(multiply(phaseColumns(vectors, angles), adjoint(vectors)), matrix)).toBeLessThan(1e-25);
  }
});

test('the cosine-sine factors are unitary and rebuild the matrix, however small a sine or cosine', () => {
  for (const matrix of matrices) {
    const { left, angles, right } = cosineSine(matrix, 1e-14);
    const middle = zeros(16);
    angles.forEach((angle, i) => {
      middle.re[17 * i] = middle.re[17 * (i + 8)] = Math.cos(angle);
      middle.re[17 * i + 8] = -Math.sin(angle);
      middle.re[17 * i + 128] = Math.sin(angle);
    });
    expect(squaredGap(product(directSum(left), middle, directSum(right)), matrix)).toBeLessThan(1e-25);
  }
});
