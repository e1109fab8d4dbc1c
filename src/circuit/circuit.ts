import type { CustomGate } from './gates/gate.js';

/** One use of a gate. */
export interface Operation {
  name: string;
  params: number[];
  qudits: number[];
}

/** Gates in the order they act. Qudit 0 is the most significant digit. */
export interface Circuit {
  qudits: number;
  radix: number;
  gates: Operation[];
  /** The callers' own constant gates that `gates` names. */
  custom_gates?: CustomGate[];
}

export interface Register {
  name: string;
  size: number;
}

/** What an OpenQASM input declared around its gates. Qubits and bits are numbered through their registers, in order. */
export interface Declarations {
  quantum_registers: Register[];
  classical_registers: Register[];
  measurements: { qubit: number; bit: number }[];
}

/** A circuit with all that its text needs: target ≈ e^{i·global_phase} × the product of its gates. */
export interface Program extends Circuit {
  global_phase: number;
  declarations?: Declarations;
}

/** Turns a program into text. `name` is the caller's own text. */
export type Assembler = (program: Program, name?: string) => string;
