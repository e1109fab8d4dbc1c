import type { Declarations, Operation } from './circuit.js';
import type { ControlledGate, Single } from './controlled/controlled-gate.js';
import type { Target } from './target.js';

/** In the circuit, and in the device. */
export const MAX_WIDE_QUBITS = 1024;
/** After decomposing, and again after routing. */
export const MAX_WIDE_TWO_QUBIT_GATES = 300_000;

/**
 * A program's gates, packed. In `codes`, a gate is its target, the index of its matrix, 2 × its controls + whether it is
 * joined, and then those controls. A fence is −1 and its index.
 */
export interface PackedProgram {
  codes: Int32Array;
  /** Eight numbers for each different `Single`. */
  matrices: Float64Array;
  /** A gate under a condition is given as `U3`s and `CNOT`s, each under that condition. */
  fences: Operation[];
}

/** A circuit that never becomes a matrix. Its global phase is that of the product of its gates. */
export interface WideTarget {
  /** All that were declared. */
  qudits: number;
  radix: 2;
  qasm: string;
  program: PackedProgram;
  /** Its `measurements` are the final ones; the others are fences. */
  declarations: Declarations;
  /** The weight of the program with each gate written by itself in the gateset's entanglers. */
  inputWeight: number;
}

export function isWide(target: Target | WideTarget): target is WideTarget {
  return 'program' in target;
}

const hashed = new Float64Array(8);
const words = new Int32Array(hashed.buffer);

/** A small integer, which is the quickest key of a Map. Adding zero makes −0 and 0 one. */
function hashOf(gate: Single): number {
  for (let i = 0; i < 8; i++) hashed[i] = gate[i] + 0;
  let hash = 0;
  for (let i = 0; i < 16; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x2c1b3c6d) + i;
  return hash >> 1;
}

export class ProgramPacker {
  private readonly codes: number[] = [];
  private readonly matrices: number[] = [];
  private readonly indexes = new Map<number, number>();
  private readonly fences: Operation[] = [];

  /** A gate is `joined` to the one before it when both are parts of one two-qubit gate of the caller's. */
  gate({ gate, target, controls }: ControlledGate, joined: boolean): void {
    this.codes.push(target, this.indexOf(gate), 2 * controls.length + Number(joined));
    for (const control of controls) this.codes.push(control);
  }

  fence(fence: Operation): void {
    this.codes.push(-1, this.fences.push(fence) - 1);
  }

  finish(): PackedProgram {
    return { codes: new Int32Array(this.codes), matrices: new Float64Array(this.matrices), fences: this.fences };
  }

  private indexOf(gate: Single): number {
    const { indexes, matrices } = this;
    for (let key = hashOf(gate); ; key++) {
      const index = indexes.get(key);
      if (index === undefined) {
        indexes.set(key, matrices.length / 8);
        return matrices.push(...gate) / 8 - 1;
      }
      if (gate.every((entry, i) => entry === matrices[8 * index + i])) return index;
    }
  }
}

/** Visits a program's gates and fences in order. Equal matrices are the same object. */
export function visitProgram(
  { codes, matrices }: PackedProgram,
  onGate: (gate: ControlledGate, joined: boolean) => void,
  onFence: (index: number) => void,
): void {
  const singles: Single[] = [];
  for (let at = 0, m = matrices; at < m.length; at += 8) {
    singles.push([m[at], m[at + 1], m[at + 2], m[at + 3], m[at + 4], m[at + 5], m[at + 6], m[at + 7]]);
  }
  for (let at = 0; at < codes.length; ) {
    const [target, index] = [codes[at++], codes[at++]];
    if (target < 0) {
      onFence(index);
      continue;
    }
    const flags = codes[at++];
    const controls: number[] = [];
    while (controls.length < flags >> 1) controls.push(codes[at++]);
    onGate({ gate: singles[index], target, controls }, (flags & 1) === 1);
  }
}
