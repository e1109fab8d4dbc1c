import { Matrix as RealMatrix, SingularValueDecomposition } from 'ml-matrix';
import { seededRandom } from '../base/random.js';
import { adjoint, copy, type Matrix, multiply, scale, zeros } from './matrix.js';
import { randomUnitary } from './random-unitary.js';

/** A†A − I: zero exactly when the columns of A are orthonormal. */
export function unitarityDefect(a: Matrix): Matrix {
  const defect = multiply(adjoint(a), a);
  for (let i = 0; i < a.cols; i++) defect.re[i * a.cols + i] -= 1;
  return defect;
}

function addInto(sum: Matrix, term: Matrix, factor: number): Matrix {
  for (let i = 0; i < sum.re.length; i++) {
    sum.re[i] += factor * term.re[i];
    sum.im[i] += factor * term.im[i];
  }
  return sum;
}

/** ‖A‖ in the Frobenius norm, without overflow or underflow on the way. */
export function frobeniusNorm({ re, im }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < re.length; i++) largest = Math.max(largest, Math.abs(re[i]), Math.abs(im[i]));
  if (largest === 0) return 0;
  let sum = 0;
  for (let i = 0; i < re.length; i++) sum += (re[i] / largest) ** 2 + (im[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}

/**
 * Newton–Schulz: X ← X − X(X†X − I)/2 keeps the singular vectors and squares each singular value's error. It gives up
 * unless ‖X†X − I‖ < 1, which puts every singular value inside its basin (0, √3).
 */
function iterateToUnitary(a: Matrix): Matrix | undefined {
  const x = copy(a);
  for (let step = 0; step < 12; step++) {
    const defect = unitarityDefect(x);
    const size = frobeniusNorm(defect);
    if (!(size < 1)) return undefined;
    if (size <= 2 * Number.EPSILON * a.cols) return x;
    addInto(x, multiply(x, defect), -0.5);
    if (size < 1e-8) return x;
  }
  return undefined;
}

/** Σ u·v† over the singular values that are not negligible, from the real form [[Re, −Im], [Im, Re]]. */
function polarFactor({ rows: size, re, im }: Matrix): { factor: Matrix; rank: number } {
  const real = new RealMatrix(2 * size, 2 * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const at = i * size + j;
      real.set(i, j, re[at]).set(size + i, size + j, re[at]);
      real.set(size + i, j, im[at]).set(i, size + j, -im[at]);
    }
  }
  const { leftSingularVectors: u, rightSingularVectors: v, diagonal } = new SingularValueDecomposition(real);
  // The real form has each singular value twice.
  const rank = Math.floor(diagonal.filter((value) => value > 1e-10 * diagonal[0]).length / 2);
  const factor = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < 2 * rank; k++) {
        factor.re[i * size + j] += u.get(i, k) * v.get(j, k);
        factor.im[i * size + j] += u.get(size + i, k) * v.get(j, k);
      }
    }
  }
  return { factor, rank };
}

/** The unitary P with the least ‖A − P‖ in the Frobenius norm, for a square A. A singular A has many: this is one. */
export function nearestUnitary(a: Matrix): Matrix {
  const norm = frobeniusNorm(a);
  if (a.rows !== a.cols || !Number.isFinite(norm)) throw new RangeError('Expected a square matrix of finite entries.');
  const polished = iterateToUnitary(a);
  if (polished) return polished;
  const { factor, rank } = polarFactor(norm > 1e-300 ? scale(a, 1 / norm) : zeros(a.rows));
  if (rank === a.rows) return iterateToUnitary(factor) ?? factor;
  // Join the two null spaces through (WW† − I)·G·(W†W − I), for a G in general position.
  const general = randomUnitary(seededRandom(rank), a.rows);
  const bridge = multiply(multiply(unitarityDefect(adjoint(factor)), general), unitarityDefect(factor));
  return nearestUnitary(addInto(factor, bridge, 1));
}
