import type { Operation } from '../../circuit/circuit.js';
import { type ControlledGate, dagger, NOT, relocate, type Single } from '../../circuit/controlled/controlled-gate.js';
import { Product } from '../../circuit/controlled/product.js';
import { type Angle, evaluate } from './classical/values.js';
import { MAX_MATRIX_POWER_QUBITS } from './definitions.js';
import type { Call, Definition } from './gates.js';
import type { Lexer } from './lexer.js';
import { matrixPower, stepsOfMatrix } from './powers.js';
import { checkSpending, type Spending } from './program.js';

/** Takes what calls expand to, in order. */
export interface Sink {
  /** With `pair`, the steps are all of one gate of the program, on those two qubits. Without, there is one. */
  gates(steps: readonly ControlledGate[], pair?: readonly number[]): void;
  fence(fence: Operation): void;
}

/** Where and how a gate is being expanded. */
interface Frame {
  params: readonly number[];
  qubits: readonly number[];
  controls: readonly number[];
  isInverted: boolean;
  /** Set while the steps are collected for a pair or a power, and do not go to the sink. */
  collected?: ControlledGate[];
  /** Set under a fractional power, where a global phase changes the root that is taken. */
  isRooted?: boolean;
}

/** Bounds the recursion, to which definitions and powers both add. */
const MAX_DEPTH = 512;

/** Expands gate calls into steps. */
export class Expander {
  private readonly lexer: Lexer;
  private readonly spent: Spending;
  private readonly sink: Sink;
  /** The offset of the statement that is being expanded. */
  private at = 0;
  private depth = 0;

  /** `spent` is what the program was counted at. Powers that could not be counted are added as they are met. */
  constructor(lexer: Lexer, spent: Spending, sink: Sink) {
    this.lexer = lexer;
    this.spent = { ...spent };
    this.sink = sink;
  }

  expand(call: Call, qubits: readonly number[]): void {
    this.at = call.at;
    this.call(call, qubits, { params: [], qubits, controls: [], isInverted: false });
  }

  private call(call: Call, qubits: readonly number[], outer: Frame): void {
    const count = call.controls.length;
    const frame: Frame = {
      params: call.params.map((angle) => this.value(angle, outer)),
      // A global phase is carried by some qubit of the gate around it.
      qubits: call.gate.qubits === 0 ? [outer.qubits[0] ?? 0] : qubits.slice(count),
      controls: count === 0 ? outer.controls : [...outer.controls, ...qubits.slice(0, count)],
      isInverted: outer.isInverted,
      collected: outer.collected,
      isRooted: outer.isRooted,
    };
    const isPair = !outer.collected && outer.controls.length + qubits.length === 2 && !call.gate.firstFence;
    if (isPair) frame.collected = [];
    const flipClearControls = (): void => {
      for (let i = 0; i < count; i++)
        if (!call.controls[i]) this.emit({ gate: NOT, target: qubits[i], controls: [] }, outer);
    };
    flipClearControls();
    this.raised(call, 0, outer, frame);
    if (isPair && frame.collected) this.sink.gates(frame.collected, [...outer.controls, ...qubits]);
    flipClearControls();
  }

  /** The call's gate under its powers from `level` inwards. */
  private raised(call: Call, level: number, outer: Frame, frame: Frame): void {
    if (++this.depth > MAX_DEPTH)
      throw this.lexer.tooLarge(`gates and powers are nested over ${MAX_DEPTH} deep`, this.at);
    const { gate, powers } = call;
    const inner = (changed: Frame): void => this.raised(call, level + 1, outer, changed);
    const exponent = level < powers.length ? this.value(powers[level], outer) : undefined;
    if (exponent === undefined) this.gate(gate, frame);
    else if (Math.abs(exponent) === 1 || (Number.isInteger(exponent) && gate.qubits > MAX_MATRIX_POWER_QUBITS)) {
      const uncounted = typeof powers[level] === 'number' ? 0 : Math.max(0, Math.abs(exponent) - 1);
      this.spend(uncounted * gate.size, uncounted * gate.work);
      for (let i = 0; i < Math.abs(exponent); i++) inner({ ...frame, isInverted: frame.isInverted !== exponent < 0 });
    } else this.power(exponent, gate.qubits === 0, frame, inner);
    this.depth--;
  }

  /** Multiplies a gate out by itself, and emits the steps of a power of that matrix. */
  private power(exponent: number, isPhase: boolean, frame: Frame, expand: (frame: Frame) => void): void {
    const { length } = frame.qubits;
    this.spend(length > MAX_MATRIX_POWER_QUBITS ? 4 ** length : 0, 4 * 8 ** length + 60 * length);
    const collected: ControlledGate[] = [];
    const isRooted = frame.isRooted || frame.controls.length > 0 || !Number.isInteger(exponent);
    expand({
      params: frame.params,
      qubits: [...frame.qubits.keys()],
      controls: [],
      isInverted: false,
      collected,
      isRooted,
    });
    const product = new Product(length);
    for (const step of collected) product.add(step);
    const steps = stepsOfMatrix(matrixPower(product.matrix(), frame.isInverted ? -exponent : exponent));
    for (const step of steps) {
      if (isPhase) this.phase(step.gate, frame);
      else this.emit(relocate(step, frame.qubits, frame.controls), frame);
    }
  }

  private gate(gate: Definition, frame: Frame): void {
    const { params, qubits, controls, isInverted } = frame;
    if (gate.fence) {
      if (!frame.collected) this.sink.fence({ ...gate.fence, params: [...params], qudits: [...qubits] });
      else this.lexer.warn('power', 'a barrier inside a gate under `pow` was dropped.', this.at);
      return;
    }
    if (!gate.single) {
      const body = gate.body ?? [];
      for (const call of isInverted ? body.toReversed() : body) {
        this.call(
          call,
          call.qubits.map((position) => qubits[position]),
          frame,
        );
      }
      return;
    }
    if (gate.hasDisputedPhase && (controls.length > 0 || frame.isRooted)) {
      const finding = "U, u2 or u3 is used under `ctrl` or `pow`, where its phase matters. It was read as Qiskit's";
      const difference = 'with a real top left entry; the OpenQASM 3 specification gives it another phase';
      this.lexer.warn('phase', `${finding}, ${difference}. Use rz and ry to mean the same in every tool.`, this.at);
    }
    const single = isInverted ? dagger(gate.single(params)) : gate.single(params);
    if (gate.qubits === 0) this.phase(single, frame);
    else
      this.emit(
        { gate: single, target: qubits[gate.qubits - 1], controls: controls.concat(qubits.slice(0, -1)) },
        frame,
      );
  }

  /** Under controls, a multiple of the identity is a phase gate on the last of them. */
  private phase(scalar: Single, frame: Frame): void {
    const target = frame.controls.at(-1);
    if (target === undefined) this.emit({ gate: scalar, target: frame.qubits[0], controls: [] }, frame);
    else this.emit({ gate: [1, 0, ...scalar.slice(2)], target, controls: frame.controls.slice(0, -1) }, frame);
  }

  private emit(step: ControlledGate, { collected }: Frame): void {
    if (collected) collected.push(step);
    else this.sink.gates([step]);
  }

  private value(angle: Angle, { params }: Frame): number {
    const value = evaluate(angle, params);
    if (Number.isFinite(value)) return value;
    throw this.lexer.invalid(`an expression in this gate's definition is ${value}. Check its parameters.`, this.at);
  }

  private spend(gates: number, work: number): void {
    this.spent.gates += gates;
    this.spent.work += work;
    checkSpending(this.spent, this.lexer, this.at);
  }
}
