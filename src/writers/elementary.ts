import type { Operation } from '../circuit/circuit.js';
import { singleQuditOperations } from '../circuit/euler.js';
import { requireGate } from '../circuit/gates.js';
import { InputError } from '../input-error.js';
import { type Coordinates, coordinateGap, dressing, type Kak, kak } from '../linalg/kak.js';
import { identity, type Matrix, multiply } from '../linalg/matrix.js';
import { quoted } from './names.js';

const { PI } = Math;

/** A coordinate this close to a cheaper gate's differs from it by rounding alone. */
const NOISE = 1e-12;

/** A one-qubit matrix on a qubit, or a CNOT from a control. */
type Part = { qubit: number; matrix: Matrix } | { control: number };

const turn = (name: string, qubit: number, angle: number): Part => ({
  qubit,
  matrix: requireGate(name, 2).matrix([angle]),
});
const both = (matrices: readonly Matrix[]): Part[] => matrices.map((matrix, qubit) => ({ qubit, matrix }));

/** exp(i·(a·XX + b·YY + c·ZZ)) up to phase. The three-CNOT form is Vatan and Williams's (Phys. Rev. A 69, 032315). */
function canonicalParts([a, b, c]: Coordinates): Part[] {
  if (Math.abs(a) < NOISE) return [];
  if (Math.abs(c) < NOISE) {
    const quarter = (angle: number): Part[] => [turn('RX', 0, angle), turn('RX', 1, angle)];
    const middle = [turn('RX', 0, -2 * a), turn('RZ', 1, -2 * b)];
    return [...quarter(PI / 2), { control: 0 }, ...middle, { control: 0 }, ...quarter(-PI / 2)];
  }
  return [
    turn('RZ', 1, -PI / 2),
    { control: 1 },
    turn('RZ', 0, PI / 2 - 2 * c),
    turn('RY', 1, 2 * a - PI / 2),
    { control: 0 },
    turn('RY', 1, PI / 2 - 2 * b),
    { control: 1 },
    turn('RZ', 0, PI / 2),
  ];
}

function twoQubitParts(parts: Kak): Part[] {
  const likeCnot = coordinateGap(parts.coordinates, [PI / 4, 0, 0]) < NOISE;
  const { before, after } = likeCnot ? dressing(parts, kak(requireGate('CNOT', 2).matrix([]))) : parts;
  return [...both(before), ...(likeCnot ? [{ control: 0 }] : canonicalParts(parts.coordinates)), ...both(after)];
}

/** One U3 for each run of one-qubit parts. */
function merged(parts: readonly Part[]): Operation[] {
  const gates: Operation[] = [];
  let waiting = [identity(2), identity(2)];
  const flush = (): void => {
    gates.push(...waiting.flatMap((matrix, qubit) => singleQuditOperations(matrix, qubit, 'U3')));
    waiting = [identity(2), identity(2)];
  };
  for (const part of parts) {
    if ('matrix' in part) waiting[part.qubit] = multiply(part.matrix, waiting[part.qubit]);
    else {
      flush();
      gates.push({ name: 'CNOT', params: [], qudits: [part.control, 1 - part.control] });
    }
  }
  flush();
  return gates;
}

/** U3s and CNOTs that equal a qubit gate's matrix up to phase; on two qubits, with the fewest CNOTs. */
export function elementaryGates(name: string, matrix: Matrix): Operation[] {
  if (matrix.rows === 2) return singleQuditOperations(matrix, 0, 'U3');
  if (matrix.rows === 4) return merged(twoQubitParts(kak(matrix)));
  throw new InputError(
    'impossible',
    'gate_not_expressible',
    `OpenQASM cannot express gate ${quoted(name)}, a matrix on ${Math.log2(matrix.rows)} qubits. ` +
      'Use qiskit, cirq or quil, or compile that matrix on its own.',
  );
}
