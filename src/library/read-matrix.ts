import type { Matrix } from '../linalg/matrix.js';
import { readMatrixValue } from '../readers/entries.js';
import type { MatrixInput } from '../readers/target.js';

/** A square matrix in any notation that targets may have, as it stands: it need not be unitary. */
export function readMatrix(input: MatrixInput): Matrix {
  return readMatrixValue(input, 'matrix');
}
