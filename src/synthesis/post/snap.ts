import type { Circuit } from '../../circuit/circuit.js';
import { fromEuler, type Rotation, tiltOf, toEuler } from './rotation.js';
import { isBlank, showing, type Wiring } from './wiring.js';

const QUARTER = Math.PI / 4;
/** Angles are moved to multiples of π/4, but those that a Fourier transform needs count as round when they turn up. */
const FINEST = Math.PI / 32;

function nearest(angle: number, step: number): number {
  return step * Math.round(angle / step);
}

function isRound(angle: number, tolerance: number): boolean {
  const misses = (step: number): number => Math.abs(angle - nearest(angle, step));
  return misses(QUARTER) < 2 * tolerance || misses(FINEST) < Math.min(tolerance, 1e-6);
}

/** Makes each slot whose angles are all but round exactly so, and marks those and the empty ones. */
export function roundSlots(wiring: Wiring, rotations: Rotation[], tolerance: number): Uint8Array {
  const round = new Uint8Array(rotations.length);
  rotations.forEach((rotation, slot) => {
    const { first, tilt, last } = toEuler(rotation, tolerance);
    if (isBlank(wiring, slot, rotation, tolerance)) rotations[slot] = showing(wiring, slot);
    else if (!isRound(first, tolerance) || !isRound(tilt, tolerance) || !isRound(last, tolerance)) return;
    else
      rotations[slot] = fromEuler({
        first: nearest(first, FINEST),
        tilt: nearest(tilt, FINEST),
        last: nearest(last, FINEST),
      });
    round[slot] = 1;
  });
  return round;
}

/** Round gates to try in a slot: the nearest with a tilt that lets it be empty, then the nearest of all. */
export function snapsOf(wiring: Wiring, slot: number, rotation: Rotation, tolerance: number): Rotation[] {
  const angles = toEuler(rotation, tolerance);
  const [first, tilt, last] = [angles.first, angles.tilt, angles.last].map((angle) =>
    nearest(angle, isRound(angle, tolerance) ? FINEST : QUARTER),
  );
  const blankTilt = tiltOf(showing(wiring, slot));
  const emptyTilt = angles.tilt > Math.PI / 2 === blankTilt > Math.PI / 2 ? blankTilt : Math.PI - blankTilt;
  const nearestRound = fromEuler({ first, tilt, last });
  if (Math.abs(emptyTilt - tilt) < tolerance) return [nearestRound];
  return [fromEuler({ first, tilt: emptyTilt, last }), nearestRound];
}

/** Rids the single-qudit gates' round angles of rounding noise. */
export function roundAngles(circuit: Circuit, tolerance: number): Circuit {
  const round = (angle: number): number => {
    const exact = nearest(angle, FINEST);
    return Math.abs(angle - exact) < tolerance ? exact : angle;
  };
  const gates = circuit.gates.map((gate) =>
    gate.qudits.length === 1 ? { ...gate, params: gate.params.map(round) } : gate,
  );
  return { ...circuit, gates };
}
