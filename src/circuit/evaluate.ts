import { applyGate } from '../linalg/apply.js';
import { copy, identity, type Matrix } from '../linalg/matrix.js';
import type { Circuit, Operation } from './circuit.js';
import type { Gate } from './gates/gate.js';
import { checkParams, requireGate } from './gates/table.js';

/** The gate that an operation names, which must suit its parameters. */
export function operationGate(circuit: Circuit, operation: Operation, extraGates?: ReadonlyMap<string, Gate>): Gate {
  const sources = { custom: circuit.custom_gates, extra: extraGates, qudits: operation.qudits.length };
  const gate = requireGate(operation.name, circuit.radix, sources);
  checkParams(gate, operation.params, `Gate ${JSON.stringify(operation.name)}`);
  return gate;
}

/** The operation's own matrix, its first qudit most significant. */
export function operationMatrix(
  circuit: Circuit,
  operation: Operation,
  extraGates?: ReadonlyMap<string, Gate>,
): Matrix {
  return operationGate(circuit, operation, extraGates).matrix(operation.params);
}

/** The product of the gates, without any global phase; applied to `input` when that is given. */
export function circuitMatrix(circuit: Circuit, extraGates?: ReadonlyMap<string, Gate>, input?: Matrix): Matrix {
  const columns = input ? copy(input) : identity(circuit.radix ** circuit.qudits);
  for (const operation of circuit.gates) {
    applyGate(columns, operationMatrix(circuit, operation, extraGates), operation.qudits, circuit.radix);
  }
  return columns;
}

/** The depth: how many steps the circuit takes when gates on different qudits act at once. */
export function layerCount(circuit: Circuit): number {
  const depths = new Int32Array(circuit.qudits);
  let deepest = 0;
  for (const { qudits } of circuit.gates) {
    const depth = 1 + Math.max(...qudits.map((qudit) => depths[qudit]));
    for (const qudit of qudits) depths[qudit] = depth;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** How often each gate is used, in the order of their names. */
export function gateCounts(circuit: Circuit): Record<string, number> {
  const counts = new Map<string, number>();
  for (const { name } of circuit.gates) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries([...counts].sort(([a], [b]) => (a < b ? -1 : 1)));
}
