import { identity, type Matrix, zeros } from './matrix.js';

/** The n with radixⁿ = size, if there is one. */
export function quditsOfSize(size: number, radix: number): number | undefined {
  const qudits = Math.round(Math.log(size) / Math.log(radix));
  return radix ** qudits === size ? qudits : undefined;
}

function countQudits(matrix: Matrix, radix: number): number {
  const qudits = quditsOfSize(matrix.rows, radix);
  if (qudits === undefined || (matrix.cols !== matrix.rows && matrix.cols !== 1)) {
    throw new RangeError(
      `A ${matrix.rows} × ${matrix.cols} matrix is no operator or state on qudits of radix ${radix}.`,
    );
  }
  return qudits;
}

/** Writes entry (i, j) of `from` to (places[i], places[j]) of `to`. A state's one column stays where it is. */
function scatter(from: Matrix, places: readonly number[], to: Matrix): Matrix {
  for (let i = 0; i < from.rows; i++) {
    for (let j = 0; j < from.cols; j++) {
      const at = places[i] * to.cols + places[j];
      to.re[at] = from.re[i * from.cols + j];
      to.im[at] = from.im[i * from.cols + j];
    }
  }
  return to;
}

/** The same operator or state with its qudits renumbered: qudit i of the result is qudit `order[i]` of `matrix`. */
export function reorderQudits(matrix: Matrix, order: readonly number[], radix: number = 2): Matrix {
  const qudits = countQudits(matrix, radix);
  if (order.length !== qudits || order.some((_, qudit) => !order.includes(qudit))) {
    throw new RangeError(`The order [${order.join(', ')}] must name each of qudits 0 to ${qudits - 1} once.`);
  }
  const digit = (index: number, qudit: number): number => Math.floor(index / radix ** (qudits - 1 - qudit)) % radix;
  const places = Array.from({ length: matrix.rows }, (_, index) =>
    order.reduce((place, qudit) => place * radix + digit(index, qudit), 0),
  );
  return scatter(matrix, places, zeros(matrix.rows, matrix.cols));
}

/** Turns an operator or state from big-endian to little-endian, or back. */
export function reverseEndianness(matrix: Matrix, radix: number = 2): Matrix {
  const qudits = countQudits(matrix, radix);
  const order = Array.from({ length: qudits }, (_, qudit) => qudits - 1 - qudit);
  return reorderQudits(matrix, order, radix);
}

/** A qubit operator or state on levels 0 and 1 of as many qutrits. An operator is the identity elsewhere. */
export function upgradeToQutrits(matrix: Matrix): Matrix {
  const size = 3 ** countQudits(matrix, 2);
  const places = Array.from({ length: matrix.rows }, (_, index) => Number.parseInt(index.toString(2), 3));
  return scatter(matrix, places, matrix.cols === 1 ? zeros(size, 1) : identity(size));
}
