import { InputError } from '../../base/input-error.js';
import { readMatrixValue } from '../entries.js';
import { quote } from '../refusals.js';
import { correctUnitary } from '../unitarity.js';
import { type Definition, plainCall } from './gates.js';
import type { Lexer } from './lexer.js';
import { stepsOfMatrix } from './powers.js';

const UNITARY = /^#?pragma\s+braket\s+unitary\s*\(/;

function gateOfMatrix(text: string, lexer: Lexer, at: number): Definition {
  try {
    const { matrix, gap } = correctUnitary(readMatrixValue(text, 'the matrix'), 'the matrix', false);
    const qubits = Math.log2(matrix.rows);
    if (!Number.isInteger(qubits) || qubits < 1) {
      throw new InputError('impossible', 'wrong_size', `the matrix has ${matrix.rows} rows. Give 2, 4, 8 and so on.`);
    }
    if (gap > 1e-20) lexer.warn('rounded', 'a rounded matrix was replaced by its nearest unitary.', at);
    const body = stepsOfMatrix(matrix).map(({ gate, target, controls }) =>
      plainCall(
        { params: 0, qubits: controls.length + 1, single: () => gate, size: 1, work: 1, depth: 0 },
        [],
        [...controls, target],
      ),
    );
    return { params: 0, qubits, body, size: Math.max(1, body.length), work: 4 * 8 ** qubits + 1000, depth: 1 };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.kind, error.code, lexer.locate(error.message, at)) : error;
  }
}

/**
 * Reads a pragma or an annotation. Braket's can stand for noise, which must not vanish, or for a gate: that is returned,
 * with the lexer at its operands.
 */
export function readPragma(lexer: Lexer): Definition | undefined {
  const { at } = lexer;
  const line = lexer.restOfLine().trimEnd();
  const [opening, end] = [UNITARY.exec(line)?.[0], line.split('//')[0].lastIndexOf(')')];
  if (opening && end > 0) {
    lexer.rewind(at + end + 1);
    return gateOfMatrix(line.slice(opening.length, end), lexer, at);
  }
  if (/^#?pragma\s+braket\s+(?:unitary|noise)/.test(line)) {
    throw lexer.impossible('unsupported_qasm', `${quote(line)} cannot be read. Write it as gates, or remove it.`, at);
  }
  lexer.warn('pragma', 'pragmas and annotations were ignored.', at);
  return undefined;
}
