import { type ControlledGate, dagger, phases, type Single } from './controlled-gate.js';
import { diagonalise, NO_ANGLE } from './decompose.js';

/** Up to this many controls, the 2^k CNOTs of a Gray code are the cheapest way. */
export const MAX_CONTROLS = 4;

const ROOT = Math.SQRT1_2;
const HADAMARD: Single = [ROOT, 0, ROOT, 0, ROOT, 0, -ROOT, 0];

type Emit = (gate: ControlledGate) => void;

/**
 * RZ(angle) under k controls, in about k² CNOTs. With R = RZ(angle/4), R·X·R†·X·R·X·R†·X is RZ(angle), and it is the
 * identity when the first and third X are left out, or the second and fourth. So each pair needs half the controls. An X
 * may be ±iX, which is a rotation too, since the phases of a pair cancel.
 */
function rotateZ(angle: number, target: number, controls: readonly number[], emit: Emit): void {
  if (controls.length <= MAX_CONTROLS) {
    emit({ gate: phases(-angle / 2, angle / 2), target, controls });
    return;
  }
  const local = (gate: Single): void => emit({ gate, target, controls: [] });
  const flip = (half: readonly number[], sign: number): void => {
    local(HADAMARD);
    rotateZ(sign * Math.PI, target, half, emit);
    local(HADAMARD);
  };
  const middle = controls.length >> 1;
  for (const sign of [1, -1]) {
    flip(controls.slice(0, middle), sign);
    local(phases(angle / 8, -angle / 8));
    flip(controls.slice(middle), sign);
    local(phases(-angle / 8, angle / 8));
  }
}

/** Emits gates under at most MAX_CONTROLS, on the gate's own qubits, whose product is the gate, phase included. */
export function limitControls(whole: ControlledGate, emit: Emit): void {
  const { gate, target, controls } = whole;
  if (controls.length <= MAX_CONTROLS) {
    emit(whole);
    return;
  }
  const { basis, angles } = diagonalise(gate);
  emit({ gate: dagger(basis), target, controls: [] });
  rotateZ(angles[1] - angles[0], target, controls, emit);
  emit({ gate: basis, target, controls: [] });
  // What is left is a phase on the state with all controls set: an RZ on the last, and half that phase on the others.
  let phase = (angles[0] + angles[1]) / 2;
  if (Math.abs(phase) < NO_ANGLE) return;
  for (let last = controls.length - 1; last > MAX_CONTROLS; last--, phase /= 2) {
    rotateZ(phase, controls[last], controls.slice(0, last), emit);
  }
  emit({ gate: phases(0, phase), target: controls[MAX_CONTROLS], controls: controls.slice(0, MAX_CONTROLS) });
}
