// Hermitian operators on qubits as real vectors. A string of Paulis is numbered by one base-4 digit a qubit, qubit 0
// most significant, with 0 to 3 for I, X, Y and Z.
import { applyGate } from './apply.js';
import { adjoint, kron, type Matrix, multiply, scale, zeros } from './matrix.js';
import { ONE, PAULIS } from './paulis.js';
import { quditCount } from './tensor.js';

/** The strings on two qubits. */
const PAIR_STRINGS = [ONE, ...PAULIS].flatMap((first) => [ONE, ...PAULIS].map((second) => kron(first, second)));

/** The index with a zero before each of its bits. */
function spaced(index: number): number {
  return Number.parseInt(index.toString(2), 4);
}

/** The c with H = Σ cₚσₚ. */
export function pauliCoefficients({ rows, re: real, im: imaginary }: Matrix): Float64Array {
  const { re, im } = zeros(rows);
  const places = Array.from({ length: rows }, (_, index) => spaced(index));
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < rows; j++) {
      re[2 * places[i] + places[j]] = real[i * rows + j] / rows;
      im[2 * places[i] + places[j]] = imaginary[i * rows + j] / rows;
    }
  }
  const mix = (a: number, b: number, c: number, d: number): void => {
    const [ra, rb, rc, rd, ia, ib, ic, id] = [re[a], re[b], re[c], re[d], im[a], im[b], im[c], im[d]];
    [re[a], re[b], re[c], re[d]] = [ra + rd, rb + rc, ic - ib, ra - rd];
    [im[a], im[b], im[c], im[d]] = [ia + id, ib + ic, rb - rc, ia - id];
  };
  for (let step = 1; step < re.length; step *= 4) {
    for (let start = 0; start < re.length; start += 4 * step) {
      for (let at = start; at < start + step; at++) mix(at, at + step, at + 2 * step, at + 3 * step);
    }
  }
  return re;
}

/** The coefficients of U·σ·U†, for σ on the given qubits. */
export function pauliImage(unitary: Matrix, sigma: Matrix, qubits: readonly number[]): Float64Array {
  const right = adjoint(unitary);
  applyGate(right, sigma, qubits, 2);
  return pauliCoefficients(multiply(unitary, right));
}

/** The images of X, Y and Z on each qubit. */
export function qubitImages(unitary: Matrix): Float64Array[][] {
  return Array.from({ length: quditCount(unitary, 2) }, (_, qubit) =>
    PAULIS.map((sigma) => pauliImage(unitary, sigma, [qubit])),
  );
}

/** The real 16 × 16 matrix, by rows, by which a two-qubit gate acts on coefficients. */
export function pairTransfer(gate: Matrix): Float64Array {
  const transfer = new Float64Array(256);
  PAIR_STRINGS.forEach((sigma, column) => {
    for (const [row, entry] of pauliImage(gate, sigma, [0, 1]).entries()) transfer[16 * row + column] = entry;
  });
  return transfer;
}

/** exp(−i·angle·σ/2), for a string σ on two qubits. */
export function pairRotation(string: number, angle: number): Matrix {
  const gate = scale(PAIR_STRINGS[string], 0, -Math.sin(angle / 2));
  for (let i = 0; i < 16; i += 5) gate.re[i] += Math.cos(angle / 2);
  return gate;
}

/** For each string σ on two qubits, the four [p, q] with σ·σₚ = i·σ_q: its rotation turns each p towards that q. */
export const PAIR_PLANES: readonly (readonly [number, number])[][] = PAIR_STRINGS.map((sigma) =>
  PAIR_STRINGS.flatMap((other, p): [number, number][] => {
    const q = pauliCoefficients(scale(multiply(sigma, other), 0, -1)).indexOf(1);
    return q < 0 ? [] : [[p, q]];
  }),
);

/** Applies `pairRotation` to `count` vectors of 16 coefficients: entry p of vector j is at p·`step` + j·`gap`. */
export function rotatePairs(
  values: Float64Array,
  string: number,
  angle: number,
  [count, step, gap]: readonly [number, number, number],
): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const [p, q] of PAIR_PLANES[string]) {
    for (let j = 0, from = p * step, to = q * step; j < count; j++, from += gap, to += gap) {
      const first = values[from];
      values[from] = cos * first - sin * values[to];
      values[to] = sin * first + cos * values[to];
    }
  }
}

/** Layouts for `rotatePairs`: one vector, and a 16 × 16 matrix from the left and from the right. */
export const ONE_VECTOR = [1, 1, 0] as const;
export const FROM_LEFT = [16, 16, 1] as const;
export const FROM_RIGHT = [16, 1, 16] as const;
