import type { Condition, Operation } from '../../circuit/circuit.js';
import {
  type ControlledGate,
  IDENTITY,
  type Single,
  times,
  toMatrix,
} from '../../circuit/controlled/controlled-gate.js';
import { cnotCount, toCnots } from '../../circuit/controlled/decompose.js';
import { limitControls } from '../../circuit/controlled/many-controls.js';
import { singleQuditOperations } from '../../circuit/euler.js';
import { MEASURE } from '../../circuit/fences.js';
import { MAX_WIDE_TWO_QUBIT_GATES, type PackedProgram, ProgramPacker } from '../../circuit/wide-target.js';
import { Expander, type Sink } from './expander.js';
import { type Call, isBarrier } from './gates.js';
import type { Lexer } from './lexer.js';
import type { Spending } from './program.js';
import type { Listener, Measurement } from './survey.js';

/** Each fence lists its qubits and its condition's bits, so what they list in all is bounded. */
const MAX_FENCE_OPERANDS = 2_000_000;
/** A qubit of a fence costs the compiler as much memory as two gates. */
const MAX_FENCE_QUBITS = 400_000;

/** Packs a program's gates and fences, but for its final measurements. */
export class WideProgramBuilder implements Listener, Sink {
  private readonly packer = new ProgramPacker();
  private readonly lexer: Lexer;
  private readonly expander: Expander;
  private readonly isFinal: readonly boolean[];
  /** The single-qubit gates of the conditioned call that is being expanded, multiplied as far as they have come. */
  private readonly waiting = new Map<number, Single>();
  /** Gates without parameters come again and again as the same object. */
  private readonly written = new WeakMap<Single, Operation[]>();
  private condition?: Condition;
  private at = 0;
  private measured = 0;
  private operands = 0;
  private fenceQubits = 0;
  /** Never more than the program takes in the end. It stops an expansion that would not fit in memory. */
  private cnots = 0;

  constructor(lexer: Lexer, spent: Spending, isFinal: readonly boolean[]) {
    this.lexer = lexer;
    this.expander = new Expander(lexer, spent, this);
    this.isFinal = isFinal;
  }

  call(call: Call, condition?: Condition): void {
    this.condition = condition;
    this.at = call.at;
    this.expander.expand(call, call.qubits);
    if (condition) for (const qubit of this.waiting.keys()) this.flush(qubit);
  }

  measure({ qubit, bit, condition, at }: Measurement): void {
    if (this.isFinal[this.measured++]) return;
    this.condition = condition;
    this.at = at;
    this.fence({ name: MEASURE, params: [], qudits: [qubit], bits: bit === undefined ? [] : [bit] });
  }

  gates(steps: readonly ControlledGate[], pair?: readonly number[]): void {
    for (let i = 0; i < steps.length; i++) {
      if (pair && !this.condition) this.packer.gate(steps[i], i > 0);
      else limitControls(steps[i], this.add);
    }
  }

  fence(fence: Operation): void {
    for (const qubit of fence.qudits) this.flush(qubit);
    this.pack(fence);
  }

  finish(): PackedProgram {
    return this.packer.finish();
  }

  private readonly add = (step: ControlledGate): void => {
    this.cnots += cnotCount(step.gate, step.controls.length);
    if (this.cnots > MAX_WIDE_TWO_QUBIT_GATES) {
      const limit = MAX_WIDE_TWO_QUBIT_GATES.toLocaleString('en');
      throw this.lexer.tooLarge(`the program decomposes into more than ${limit} two-qubit gates`, this.at);
    }
    if (!this.condition) {
      this.packer.gate(step, false);
      return;
    }
    for (const { gate, target, controls } of toCnots(step)) {
      if (controls.length > 0) this.fence({ name: 'CNOT', params: [], qudits: [controls[0], target] });
      else this.waiting.set(target, times(gate, this.waiting.get(target) ?? IDENTITY));
    }
  };

  private flush(qubit: number): void {
    const gate = this.waiting.get(qubit);
    if (!gate) return;
    this.waiting.delete(qubit);
    const written = this.written.get(gate) ?? singleQuditOperations(toMatrix(gate), qubit, 'U3');
    this.written.set(gate, written);
    for (const { name, params } of written) this.pack({ name, params: [...params], qudits: [qubit] });
  }

  private pack(fence: Operation): void {
    // A barrier does nothing to the state, so it needs no condition.
    const condition = isBarrier(fence) ? undefined : this.condition;
    this.operands += fence.qudits.length + fence.params.length + (condition?.bits.length ?? 0);
    if (this.operands > MAX_FENCE_OPERANDS) {
      const limit = MAX_FENCE_OPERANDS.toLocaleString('en');
      throw this.lexer.tooLarge(`fences and conditions name more than ${limit} qubits and bits`, this.at);
    }
    this.fenceQubits += fence.qudits.length;
    if (this.fenceQubits > MAX_FENCE_QUBITS) {
      throw this.lexer.tooLarge(
        `fences act on more than ${MAX_FENCE_QUBITS.toLocaleString('en')} qubits in all`,
        this.at,
      );
    }
    this.packer.fence(condition ? { ...fence, condition } : fence);
  }
}
