import type { Gate } from '../../src/circuit/gates/gate.js';

/** The largest difference between an entry of a gate's Jacobian and its central finite difference. */
export function jacobianError(gate: Gate, params: number[]) {
  const step = 1e-5;
  const jacobian = gate.jacobian?.(params);
  if (jacobian?.length !== gate.parameters) throw new Error(`${gate.name} lacks a derivative by some parameter.`);
  const errors = jacobian.flatMap((slope, k) => {
    const [ahead, behind] = [step, -step].map((move) => gate.matrix(params.with(k, params[k] + move)));
    return (['re', 'im'] as const).flatMap((part) =>
      [...ahead[part]].map((value, i) => Math.abs((value - behind[part][i]) / (2 * step) - slope[part][i])),
    );
  });
  return Math.max(0, ...errors);
}
