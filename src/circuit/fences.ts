import type { Circuit, Operation } from './circuit.js';
import type { Gate } from './gates/gate.js';

export const MEASURE = 'MEASURE';
export const RESET = 'RESET';
export const BARRIER = 'BARRIER';

/** A fence is an operation that no gate may move across on its qubits. */
export function isFence({ name, condition, opaque }: Operation): boolean {
  return condition !== undefined || opaque === true || name === MEASURE || name === RESET || name === BARRIER;
}

/** Whether a fence of a wide target is a gate of the table's under a condition. */
export function isConditionalGate({ name, opaque }: Operation): boolean {
  return opaque !== true && name !== MEASURE && name !== RESET && name !== BARRIER;
}

/** Whether a fence of a wide target is a gate on two qubits, which a device must couple. */
export function needsEdge({ name, qudits, opaque }: Operation): boolean {
  return qudits.length === 2 && (opaque === true || name !== BARRIER);
}

export type OperationKind = 'gate' | 'opaque' | 'measure' | 'reset' | 'barrier';

/** What an operation is, apart from its condition. A caller's own gate may have a fence's name, and is still a gate. */
export function kindOf(circuit: Circuit, operation: Operation, extraGates?: ReadonlyMap<string, Gate>): OperationKind {
  const { name, opaque, bits } = operation;
  if (opaque === true) return 'opaque';
  if (name === MEASURE && bits) return 'measure';
  if (name !== RESET && name !== BARRIER) return 'gate';
  if (extraGates?.has(name) || circuit.custom_gates?.some((gate) => gate.name === name)) return 'gate';
  return name === RESET ? 'reset' : 'barrier';
}

/** The bits that an operation tests or writes. */
export function bitsOf({ bits = [], condition }: Operation): number[] {
  return condition ? [...condition.bits, ...bits] : bits;
}

/** Puts operations in steps, in their order, so that none tests or writes a bit out of turn. */
export class BitOrder {
  /** For each bit, the first step after its last write, and the first after its last use of any kind. */
  private readonly written = new Map<number, number>();
  private readonly used = new Map<number, number>();

  /** The first step, from `earliest` on, in which the operation can stand. It then stands there. */
  place({ bits, condition }: Pick<Operation, 'bits' | 'condition'>, earliest: number): number {
    if (!bits && !condition) return earliest;
    const [tests, writes] = [condition?.bits ?? [], bits ?? []];
    let step = earliest;
    for (const bit of tests) step = Math.max(step, this.written.get(bit) ?? 0);
    for (const bit of writes) step = Math.max(step, this.used.get(bit) ?? 0);
    for (const bit of [...tests, ...writes]) this.used.set(bit, Math.max(step + 1, this.used.get(bit) ?? 0));
    for (const bit of writes) this.written.set(bit, step + 1);
    return step;
  }
}
