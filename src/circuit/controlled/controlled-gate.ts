import type { Matrix } from '../../linalg/matrix.js';

/** A 2 × 2 unitary by rows, each entry as re, im. Long programs make these by the million, so they are bare arrays. */
export type Single = readonly number[];

/** What every gate comes down to: a single-qubit gate that acts where all of `controls` are set. */
export interface ControlledGate {
  gate: Single;
  target: number;
  controls: readonly number[];
}

export const IDENTITY: Single = [1, 0, 0, 0, 0, 0, 1, 0];
export const NOT: Single = [0, 0, 1, 0, 1, 0, 0, 0];

/** diag(e^{i·first}, e^{i·second}). */
export function phases(first: number, second: number): Single {
  return [Math.cos(first), Math.sin(first), 0, 0, 0, 0, Math.cos(second), Math.sin(second)];
}

/** In a sum, a huge angle would swallow the digits that keep a matrix unitary. */
function reduced(angle: number): number {
  return Math.abs(angle) > 7 ? Math.atan2(Math.sin(angle), Math.cos(angle)) : angle;
}

/** e^{iγ}·U3(θ, φ, λ). */
export function u3(theta: number, phi: number, lambda: number, gamma: number = 0): Single {
  const { cos, sin } = Math;
  const [c, s] = [cos(theta / 2), sin(theta / 2)];
  const [p, l, g] = [reduced(phi), reduced(lambda), reduced(gamma)];
  const both = g + p + l;
  return [
    c * cos(g),
    c * sin(g),
    -s * cos(g + l),
    -s * sin(g + l),
    s * cos(g + p),
    s * sin(g + p),
    c * cos(both),
    c * sin(both),
  ];
}

export function dagger(a: Single): Single {
  return a === NOT ? a : [a[0], -a[1], a[4], -a[5], a[2], -a[3], a[6], -a[7]];
}

/** a·b, so that b acts first. */
export function times(a: Single, b: Single): Single {
  if (b === IDENTITY) return a;
  const result: number[] = [];
  for (let i = 0; i <= 4; i += 4) {
    for (let j = 0; j <= 2; j += 2) {
      result.push(
        a[i] * b[j] - a[i + 1] * b[j + 1] + a[i + 2] * b[j + 4] - a[i + 3] * b[j + 5],
        a[i] * b[j + 1] + a[i + 1] * b[j] + a[i + 2] * b[j + 5] + a[i + 3] * b[j + 4],
      );
    }
  }
  return result;
}

export function toMatrix(a: Single): Matrix {
  return { rows: 2, cols: 2, re: Float64Array.of(a[0], a[2], a[4], a[6]), im: Float64Array.of(a[1], a[3], a[5], a[7]) };
}

/** The same step with qubit q moved to `places[q]`, and under more controls. */
export function relocate(
  { gate, target, controls }: ControlledGate,
  places: readonly number[],
  more: readonly number[],
): ControlledGate {
  return { gate, target: places[target], controls: [...more, ...controls.map((qubit) => places[qubit])] };
}
