import type { Angle } from './classical/values.js';
import { type Call, type Definition, PRIMITIVE_GATES, plainCall } from './gates.js';

const standard = (name: string, params: Angle[], qubits: number[]): Call =>
  plainCall(PRIMITIVE_GATES.get(name) as Definition, params, qubits);

function parity(bits: number): number {
  let odd = 0;
  for (let rest = bits; rest > 0; rest &= rest - 1) odd ^= 1;
  return odd;
}

/** The mean of `values` with each sign turned by the parity of its index under `mask`. */
function walsh(values: readonly number[], mask: number): number {
  return values.reduce((sum, value, index) => sum + (parity(index & mask) ? -value : value), 0) / values.length;
}

/** A rotation of qubit `target` for each parity of the qubits before it, visited in Gray-code order. */
function overParities(
  rotation: string,
  target: number,
  angleOf: (params: readonly number[], mask: number) => number,
): Call[] {
  const count = 2 ** target;
  return Array.from({ length: count }, (_, k) => {
    const turn = standard(rotation, [(params): number => angleOf(params, k ^ (k >> 1))], [target]);
    const changed = Math.min(Math.log2((k + 1) & -(k + 1)), target - 1);
    return count === 1 ? [turn] : [turn, standard('cx', [], [target - 1 - changed, target])];
  }).flat();
}

/** diag(1, e^{iθ₁}, e^{iθ₂}, …), as a sum of parities: each goes to the last of its qubits. */
function diagonal(qubits: number): Call[] {
  const levels = Array.from({ length: qubits }, (_, target) =>
    overParities('rz', target, (params, mask) => -2 * walsh([0, ...params], (2 * mask + 1) << (qubits - 1 - target))),
  );
  return [standard('gphase', [(params): number => walsh([0, ...params], 0)], []), ...levels.flat()];
}

/** BQSKit's `diag`, `mpry` and `mprz`, whose size follows from the number of their parameters. */
export function multiplexedGate(name: string, params: number): Definition | undefined {
  const qubits = Math.log2(name === 'diag' ? params + 1 : 2 * params);
  if (!['diag', 'mpry', 'mprz'].includes(name) || !Number.isInteger(qubits) || qubits < 1) return undefined;
  const body = name === 'diag' ? diagonal(qubits) : overParities(name.slice(2), qubits - 1, walsh);
  return { params, qubits, body, size: body.length, work: body.length * params, depth: 1 };
}
