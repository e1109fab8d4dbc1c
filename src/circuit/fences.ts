import type { Operation } from './circuit.js';

export const MEASURE = 'MEASURE';
export const RESET = 'RESET';
export const BARRIER = 'BARRIER';

/** A fence is an operation that no gate may move across on its qubits. */
export function isFence({ name, condition, opaque }: Operation): boolean {
  return condition !== undefined || opaque === true || name === MEASURE || name === RESET || name === BARRIER;
}
