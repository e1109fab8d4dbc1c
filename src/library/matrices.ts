// The matrix functions as callers get them. The engine's own trust their arguments.

import { meantArguments, refuseArgument } from '../base/arguments.js';
import { impossible } from '../base/input-error.js';
import { show } from '../base/suggest.js';
import * as linalg from '../linalg/matrix.js';
import * as reorder from '../linalg/reorder.js';

type Matrix = linalg.Matrix;

function isMatrix(value: unknown): value is Matrix {
  return typeof value === 'object' && value !== null && ['rows', 'cols', 're', 'im'].every((key) => key in value);
}

function factorsOf(name: string, args: unknown[]): Matrix[] {
  const factors = meantArguments(args, 2);
  if (factors.length === 0) refuseArgument(`${name} was given no matrix. Give one or more.`);
  return factors.map((factor, i) =>
    isMatrix(factor)
      ? factor
      : refuseArgument(
          `Argument ${i + 1} of ${name} is ${show(factor)}, which is no Matrix. Make one with readMatrix.`,
        ),
  );
}

/** The product a·b·…, in which the last acts first. */
export function multiply(...factors: Matrix[]): Matrix;
export function multiply(a: Matrix, b: Matrix): Matrix;
export function multiply(...args: unknown[]): Matrix {
  const [first, ...rest] = factorsOf('multiply', args);
  return rest.reduce((product, factor, i) => {
    if (product.cols === factor.rows) return linalg.multiply(product, factor);
    const message = `Argument ${i + 1} of multiply has ${product.cols} columns, but the next has ${factor.rows} rows. Widen the smaller by kron with the identity.`;
    throw impossible('size_mismatch', message);
  }, linalg.copy(first));
}

/** The Kronecker product; the first acts on the most significant digits. */
export function kron(...factors: Matrix[]): Matrix;
export function kron(a: Matrix, b: Matrix): Matrix;
export function kron(...args: unknown[]): Matrix {
  const [first, ...rest] = factorsOf('kron', args);
  return rest.reduce(linalg.kron, linalg.copy(first));
}

/** A matrix from rows of numbers or [re, im] pairs. */
export function fromRows(rows: Parameters<typeof linalg.fromRows>[0]): Matrix {
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd < 0) return linalg.fromRows(rows);
  return refuseArgument(
    `Row ${odd} has ${rows[odd].length} entries, but row 0 has ${rows[0].length}. Give all as many.`,
  );
}

/** A qubit operator or state on levels 0 and 1 of as many qutrits. An operator is the identity elsewhere. */
export function upgradeToQutrits(matrix: Matrix): Matrix;
export function upgradeToQutrits(...args: unknown[]): Matrix {
  const [matrix, from = 2, to = 3, ...surplus] = meantArguments(args, 1);
  if (from === 2 && to === 3 && surplus.length === 0) return reorder.upgradeToQutrits(matrix as Matrix);
  return refuseArgument(
    `upgradeToQutrits goes from radix 2 to 3 alone, but was also given ${show(args.slice(1))}. Give only the matrix.`,
  );
}
