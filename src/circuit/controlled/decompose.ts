import { type ControlledGate, dagger, NOT, phases, type Single, times, u3 } from './controlled-gate.js';

/** An angle this small is rounding noise. */
export const NO_ANGLE = 1e-14;

/** Writes a gate as e^{iγ}·exp(−iα·n·σ) = V·diag(e^{i(γ−α)}, e^{i(γ+α)})·V†, where V turns the z axis into n. */
export function diagonalise(g: Single): { basis: Single; angles: [number, number] } {
  const determinantRe = g[0] * g[6] - g[1] * g[7] - g[2] * g[4] + g[3] * g[5];
  const determinantIm = g[0] * g[7] + g[1] * g[6] - g[2] * g[5] - g[3] * g[4];
  const gamma = Math.atan2(determinantIm, determinantRe) / 2;
  const [c, s] = [Math.cos(gamma), Math.sin(gamma)];
  const [w, z] = [c * g[6] + s * g[7], c * g[7] - s * g[6]];
  const [x, y] = [s * g[4] - c * g[5], c * g[4] + s * g[5]];
  const alpha = Math.atan2(Math.hypot(x, y, z), w);
  return { basis: u3(Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x), 0), angles: [gamma - alpha, gamma + alpha] };
}

/** RZ(angle) on `target` where all `controls` are set: a rotation for each parity of them, visited in Gray-code order. */
function controlledRz(angle: number, target: number, controls: readonly number[]): ControlledGate[] {
  const count = 2 ** controls.length;
  const half = angle / (2 * count);
  const steps: ControlledGate[] = [];
  for (let k = 1; k <= count; k++) {
    steps.push({ gate: k % 2 === 1 ? phases(-half, half) : phases(half, -half), target, controls: [] });
    const changed = Math.min(Math.log2(k & -k), controls.length - 1);
    if (count > 1) steps.push({ gate: NOT, target, controls: [controls[controls.length - 1 - changed]] });
  }
  return steps;
}

/** A gate under k controls as single-qubit gates and at most 2^{k+1} − 2 CNOTs: six for a Toffoli. */
export function decomposeControlled(
  { gate, target, controls }: ControlledGate,
  keepsPhase: boolean = true,
): ControlledGate[] {
  const { basis, angles } = diagonalise(gate);
  const steps: ControlledGate[] = [
    { gate: dagger(basis), target, controls: [] },
    ...controlledRz(angles[1] - angles[0], target, controls),
    { gate: basis, target, controls: [] },
  ];
  // What is left is a phase on the state with all controls set: an RZ on the last, and half that phase on the others.
  let phase = (angles[0] + angles[1]) / 2;
  for (let last = controls.length - 1; last >= 0 && phase !== 0; last--, phase /= 2) {
    steps.push(...controlledRz(phase, controls[last], controls.slice(0, last)));
  }
  if (keepsPhase && phase !== 0) steps.push({ gate: phases(phase, phase), target, controls: [] });
  return steps;
}

/** How many CNOTs `toCnots` takes for a gate under this many controls. */
export function cnotCount(gate: Single, controls: number): number {
  if (controls === 0 || (controls === 1 && gate === NOT)) return controls;
  const [first, second] = diagonalise(gate).angles;
  if (controls === 1) return Math.abs(second - first - Math.PI) < NO_ANGLE ? 1 : 2;
  return first + second === 0 ? 2 ** controls : 2 ** (controls + 1) - 2;
}

/** As `decomposeControlled`, but a CNOT in disguise, such as CZ, takes one CNOT. */
export function toCnots(whole: ControlledGate): ControlledGate[] {
  const { gate, target, controls } = whole;
  if (controls.length === 0 || (controls.length === 1 && gate === NOT)) return [whole];
  if (cnotCount(gate, controls.length) > 1) return decomposeControlled(whole);
  const { basis, angles } = diagonalise(gate);
  // It turns X into Z, and Z into the gate's axis.
  const turn = times(basis, u3(-Math.PI / 2, 0, 0));
  return [
    { gate: dagger(turn), target, controls: [] },
    { gate: NOT, target, controls },
    { gate: turn, target, controls: [] },
    { gate: phases(0, angles[0]), target: controls[0], controls: [] },
  ];
}
