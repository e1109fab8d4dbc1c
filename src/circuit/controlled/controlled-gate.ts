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

/** e^{iγ}·U3(θ, φ, λ). */
export function u3(theta: number, phi: number, lambda: number, gamma: number = 0): Single {
  const [c, s] = [Math.cos(theta / 2), Math.sin(theta / 2)];
  const polar = (length: number, angle: number): number[] => [length * Math.cos(angle), length * Math.sin(angle)];
  // Each angle is reduced by itself: in a sum, a huge one would swallow the digits that keep the matrix unitary.
  const [p, l, g] = [phi, lambda, gamma].map((x) => (Math.abs(x) > 7 ? Math.atan2(Math.sin(x), Math.cos(x)) : x));
  return [...polar(c, g), ...polar(-s, g + l), ...polar(s, g + p), ...polar(c, g + p + l)];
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
