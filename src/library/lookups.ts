import type { Gate } from '../circuit/gate.js';
import { requireGate } from '../circuit/gates.js';
import type { Matrix } from '../linalg/matrix.js';
import { readMatrixValue } from '../readers/entries.js';
import type { MatrixInput } from '../readers/target.js';

/** A gate of the table, with its matrix and Jacobian. `qudits` is the size of IDENTITY. */
export function builtInGate(name: string, { radix = 2, qudits }: { radix?: number; qudits?: number } = {}): Gate {
  return requireGate(name, radix, { qudits });
}

/** A square matrix in any notation that targets may have, as it stands: it need not be unitary. */
export function readMatrix(input: MatrixInput): Matrix {
  return readMatrixValue(input, 'matrix');
}
