import type { Declarations, Operation } from './circuit.js';
import type { ControlledGate } from './controlled/controlled-gate.js';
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

export class ProgramPacker {
  private readonly codes: number[] = [];
  private readonly matrices: number[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly fences: Operation[] = [];

  /** A gate is `joined` to the one before it when both are parts of one two-qubit gate of the caller's. */
  gate({ gate, target, controls }: ControlledGate, joined: boolean): void {
    const key = gate.join();
    const index = this.indexes.get(key) ?? this.indexes.size;
    if (index === this.indexes.size) {
      this.indexes.set(key, index);
      this.matrices.push(...gate);
    }
    this.codes.push(target, index, 2 * controls.length + Number(joined), ...controls);
  }

  fence(fence: Operation): void {
    this.codes.push(-1, this.fences.push(fence) - 1);
  }

  finish(): PackedProgram {
    return { codes: Int32Array.from(this.codes), matrices: Float64Array.from(this.matrices), fences: this.fences };
  }
}

/** Visits a program's gates and fences in order. Equal matrices are the same object. */
export function visitProgram(
  { codes, matrices }: PackedProgram,
  onGate: (gate: ControlledGate, joined: boolean) => void,
  onFence: (index: number) => void,
): void {
  const singles = Array.from({ length: matrices.length / 8 }, (_, i) => [...matrices.subarray(8 * i, 8 * i + 8)]);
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
