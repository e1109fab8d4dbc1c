import type { Circuit, Operation } from '../../circuit/circuit.js';
import {
  type ControlledGate,
  IDENTITY,
  NOT,
  relocate,
  type Single,
  times,
  toMatrix,
} from '../../circuit/controlled/controlled-gate.js';
import { decomposeControlled } from '../../circuit/controlled/decompose.js';
import { Product } from '../../circuit/controlled/product.js';
import { singleQuditOperations } from '../../circuit/euler.js';
import type { CustomGate } from '../../circuit/gates/gate.js';
import { requireGate } from '../../circuit/gates/table.js';
import { distance, type Matrix, overlap, toRows } from '../../linalg/matrix.js';
import { nearestUnitary } from '../../linalg/nearest-unitary.js';
import { reverseEndianness } from '../../linalg/reorder.js';

/** A circuit with more two-qubit gates is no start worth having: any target decomposes into far fewer. */
const MAX_TWO_QUBIT_GATES = 100_000;
/** Past this many different matrices, two-qubit gates are written in CNOTs, which takes less room. */
const MAX_CUSTOM_GATES = 1024;
/** δ between two gates that differ only by rounding. */
const SAME = 1e-22;

const TABLE_GATES = ['CNOT', 'CZ', 'ISWAP', 'XX', 'ECR', 'SQRT_ISWAP', 'SQRT_CNOT'].map((name) => ({
  name,
  matrix: requireGate(name, 2).matrix([]),
}));

/** Each table gate, and then each with its qubits exchanged. */
const KNOWN_MATRICES = [
  ...TABLE_GATES.map((gate) => ({ ...gate, isReversed: false })),
  ...TABLE_GATES.map(({ name, matrix }) => ({ name, matrix: reverseEndianness(matrix), isReversed: true })),
];

function isSame(a: Matrix, b: Matrix): boolean {
  const [re, im] = overlap(a, b);
  return re ** 2 + im ** 2 > 15.9 && distance(a, b) < SAME;
}

/** Writes a program as a circuit of U3, the table's two-qubit gates, and custom ones for any others. */
export class SourceBuilder {
  private readonly gates: Operation[] = [];
  private readonly custom = new Map<string, CustomGate>();
  private readonly waiting: Single[];
  private twoQubitGates = 0;

  constructor(qubits: number) {
    this.waiting = new Array(qubits).fill(IDENTITY);
  }

  /** With `pair`, the steps are one gate on those qubits, and stay one gate. */
  add(steps: readonly ControlledGate[], pair?: readonly number[]): void {
    if (this.twoQubitGates > MAX_TWO_QUBIT_GATES) return;
    const entangling = steps.filter(({ controls }) => controls.length > 0).length;
    const isCnot = steps.length === 1 && steps[0].gate === NOT;
    // A gate around a single two-qubit step needs no matrix of its own, unless the table has one.
    const mayBeCustom = entangling > 1 || steps.length === 1;
    if (pair && entangling > 0 && !isCnot && this.addWhole(steps, pair, mayBeCustom)) return;
    for (const step of steps) {
      const { gate, target, controls } = step;
      if (controls.length === 0) this.waiting[target] = times(gate, this.waiting[target]);
      else if (controls.length === 1 && gate === NOT) this.addGate('CNOT', [controls[0], target]);
      else if (controls.length === 1 && (steps.length > 1 || !pair)) this.add([step], [controls[0], target]);
      // The phase would change the last digits of the angles, which saved checkpoints' fingerprints cover.
      else for (const part of decomposeControlled(step, false)) this.add([part]);
    }
  }

  /** The circuit, equal to the program up to phase, unless it is too long to be of use. */
  finish(): Circuit | undefined {
    if (this.twoQubitGates > MAX_TWO_QUBIT_GATES) return undefined;
    for (const qubit of this.waiting.keys()) this.flush(qubit);
    const circuit = { qudits: this.waiting.length, radix: 2, gates: this.gates };
    return this.custom.size > 0 ? { ...circuit, custom_gates: [...this.custom.values()] } : circuit;
  }

  private addWhole(steps: readonly ControlledGate[], [a, b]: readonly number[], mayBeCustom: boolean): boolean {
    const places = this.waiting.map((_, qubit) => (qubit === a ? 0 : 1));
    const product = new Product(2);
    for (const step of steps) product.add(relocate(step, places, []));
    const matrix = product.matrix();
    const known = KNOWN_MATRICES.find((gate) => isSame(gate.matrix, matrix));
    const name = known?.name ?? (mayBeCustom ? this.customName(matrix) : undefined);
    if (name !== undefined) this.addGate(name, known?.isReversed ? [b, a] : [a, b]);
    return name !== undefined;
  }

  private customName(matrix: Matrix): string | undefined {
    const parts = new Float64Array(32);
    parts.set(matrix.re);
    parts.set(matrix.im, 16);
    const key = Buffer.from(parts.buffer).toString('latin1');
    if (!this.custom.has(key) && this.custom.size < MAX_CUSTOM_GATES) {
      this.custom.set(key, { name: `input gate #${this.custom.size}`, matrix: toRows(nearestUnitary(matrix)) });
    }
    return this.custom.get(key)?.name;
  }

  private addGate(name: string, qudits: number[]): void {
    for (const qubit of qudits) this.flush(qubit);
    this.gates.push({ name, params: [], qudits });
    this.twoQubitGates++;
  }

  private flush(qubit: number): void {
    const gate = this.waiting[qubit];
    if (gate !== IDENTITY) this.gates.push(...singleQuditOperations(toMatrix(gate), qubit, 'U3'));
    this.waiting[qubit] = IDENTITY;
  }
}
