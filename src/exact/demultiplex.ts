import { NOISE } from '../circuit/matrix-ops.js';
import { applyGate } from '../linalg/apply.js';
import { countNonZero, phaseColumns, phaseRows } from '../linalg/blocks.js';
import { normalEigen } from '../linalg/eigen.js';
import { adjoint, identity, type Matrix, multiply } from '../linalg/matrix.js';
import { product } from '../linalg/paulis.js';
import { quditCount } from '../linalg/tensor.js';
import { conservedBasis } from './control-axis.js';

/** first ⊕ second = after · (I ⊕ e^{i·phases}) · before, where `after` and `before` act on both halves alike. */
export interface Demultiplexed {
  before: Matrix;
  phases: number[];
  after: Matrix;
  /** Which of the two holds more than eigenvectors, and so is the better one to take a diagonal. */
  bulk: 'before' | 'after';
}

/** The matrix in the bases of single qubits that it commutes with, which its eigenvectors then respect. */
function inLocalBases(matrix: Matrix): { basis: Matrix; turned: Matrix } {
  const basis = identity(matrix.rows);
  for (let qubit = 0; qubit < quditCount(matrix, 2); qubit++) {
    const own = conservedBasis(matrix, qubit);
    if (own) applyGate(basis, own, [qubit], 2);
  }
  return { basis, turned: product(adjoint(basis), matrix, basis) };
}

/** With `structured`, for qubits, it looks harder for eigenvectors that keep the factors simple. */
export function demultiplex(first: Matrix, second: Matrix, structured: boolean = false): Demultiplexed {
  const ratios = [multiply(second, adjoint(first))];
  if (structured) ratios.push(multiply(adjoint(first), second));
  const options = ratios.map((turned) => (structured ? inLocalBases(turned) : { turned, basis: undefined }));
  const side = structured && countNonZero(options[1].turned, NOISE) < countNonZero(options[0].turned, NOISE) ? 1 : 0;
  const { turned, basis } = options[side];
  const { vectors: own, re, im } = normalEigen(turned, NOISE);
  const vectors = basis ? multiply(basis, own) : own;
  const phases = Array.from(re, (x, i) => Math.atan2(im[i], x));
  return side === 0
    ? { before: multiply(adjoint(vectors), first), phases, after: vectors, bulk: 'before' }
    : { before: adjoint(vectors), phases, after: multiply(first, vectors), bulk: 'after' };
}

/** The two outer factors once the bulkier has taken the diagonal e^{i·rest}. */
export function withRest({ before, after, bulk }: Demultiplexed, rest: readonly number[]): [Matrix, Matrix] {
  return bulk === 'before' ? [phaseRows(rest, before), after] : [before, phaseColumns(after, rest)];
}
