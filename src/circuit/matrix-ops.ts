import { adjoint, fromRows, type Matrix, squaredGap } from '../linalg/matrix.js';
import { CZ, HADAMARD } from '../linalg/paulis.js';

/** A gate on one or two qudits, by its matrix. Constructions emit these, in the order they act. */
export interface MatrixOp {
  qudits: readonly number[];
  matrix: Matrix;
  /** Set when `matrix` is this link's core on the device that the ops are bound for. */
  link?: number;
}

/**
 * Angles and amplitudes this small count as zero. It is above what errors of 1e-9 in a target's entries grow to, and
 * dropping one costs a δ of about 1e-16.
 */
export const NOISE = 3e-8;

function swapMatrix(radix: number): Matrix {
  const indexes = Array.from({ length: radix * radix }, (_, index) => index);
  return fromRows(indexes.map((i) => indexes.map((j) => Number(j === (i % radix) * radix + Math.floor(i / radix)))));
}

const QUBIT_SWAP = swapMatrix(2);
const QUTRIT_SWAP = swapMatrix(3);

/** Always the same object, so that it can be recognised. */
export function swapOf(radix: number): Matrix {
  return radix === 2 ? QUBIT_SWAP : QUTRIT_SWAP;
}

export function on(matrix: Matrix, ...qudits: number[]): MatrixOp {
  return { qudits, matrix };
}

export function cnot(control: number, target: number): MatrixOp[] {
  return [on(HADAMARD, target), on(CZ, control, target), on(HADAMARD, target)];
}

/** The inverse circuit. Gates that are their own inverse keep their identity. */
export function inverted(ops: readonly MatrixOp[]): MatrixOp[] {
  return ops.toReversed().map((op) => {
    const matrix = adjoint(op.matrix);
    return squaredGap(matrix, op.matrix) === 0 ? op : { qudits: op.qudits, matrix };
  });
}

export function countPairOps(ops: readonly MatrixOp[]): number {
  return ops.reduce((count, op) => count + op.qudits.length - 1, 0);
}
