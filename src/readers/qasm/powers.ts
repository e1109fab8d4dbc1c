import { type ControlledGate, dagger, NOT, type Single } from '../../circuit/controlled/controlled-gate.js';
import { normalEigen } from '../../linalg/eigen.js';
import { adjoint, copy, type Matrix, multiply, zeros } from '../../linalg/matrix.js';

/** Entries and angles this small are rounding noise. */
const NOISE = 1e-14;

/** A unitary's principal power: its eigenvalues' angles are taken in (−π, π], as OpenQASM 3 says. */
export function matrixPower(unitary: Matrix, exponent: number): Matrix {
  const { vectors, re, im } = normalEigen(unitary);
  const size = unitary.rows;
  const diagonal = zeros(size);
  for (let i = 0; i < size; i++) {
    const angle = Math.atan2(im[i], re[i]);
    // Rounding may put −1 on either side of the cut. The remainder keeps a huge exponent from overflowing.
    const turns = (((angle < -Math.PI + 100 * NOISE ? Math.PI : angle) / (2 * Math.PI)) * exponent) % 1;
    diagonal.re[i * size + i] = Math.cos(2 * Math.PI * turns);
    diagonal.im[i * size + i] = Math.sin(2 * Math.PI * turns);
  }
  return multiply(multiply(vectors, diagonal), adjoint(vectors));
}

/** A gate on the basis states `low` and `high`, which differ in one bit, and on no others. */
function twoLevelSteps(gate: Single, low: number, high: number, qubits: number): ControlledGate[] {
  const target = qubits - 1 - Math.log2(low ^ high);
  const controls = [...new Array(qubits).keys()].filter((qubit) => qubit !== target);
  const clear = controls.filter((qubit) => ((low >> (qubits - 1 - qubit)) & 1) === 0);
  const flips = clear.map((qubit): ControlledGate => ({ gate: NOT, target: qubit, controls: [] }));
  return [...flips, { gate, target, controls }, ...flips];
}

function mixRows({ re, im, cols }: Matrix, g: Single, low: number, high: number): void {
  for (let x = low * cols, y = high * cols; x < (low + 1) * cols; x++, y++) {
    const [xr, xi, yr, yi] = [re[x], im[x], re[y], im[y]];
    re[x] = g[0] * xr - g[1] * xi + g[2] * yr - g[3] * yi;
    im[x] = g[0] * xi + g[1] * xr + g[2] * yi + g[3] * yr;
    re[y] = g[4] * xr - g[5] * xi + g[6] * yr - g[7] * yi;
    im[y] = g[4] * xi + g[5] * xr + g[6] * yi + g[7] * yr;
  }
}

/** Any unitary as steps, phase included: Givens rotations between neighbours in Gray-code order leave it diagonal. */
export function stepsOfMatrix(unitary: Matrix): ControlledGate[] {
  const a = copy(unitary);
  const { re, im, rows: size } = a;
  if (size === 2) return [{ gate: [0, 1, 2, 3].flatMap((at) => [re[at], im[at]]), target: 0, controls: [] }];
  const qubits = Math.log2(size);
  const gray = (k: number): number => k ^ (k >> 1);
  const undone: ControlledGate[][] = [];
  for (let column = 0; column < size - 1; column++) {
    for (let row = size - 1; row > column; row--) {
      const [kept, cleared] = [gray(row - 1), gray(row)];
      const [x, y] = [kept * size + gray(column), cleared * size + gray(column)];
      if (Math.hypot(re[y], im[y]) < NOISE) continue;
      const length = Math.hypot(re[x], im[x], re[y], im[y]);
      const [xr, xi, yr, yi] = [re[x], im[x], re[y], im[y]].map((part) => part / length);
      const gate = kept < cleared ? [xr, -xi, yr, -yi, -yr, -yi, xr, xi] : [xr, xi, -yr, -yi, yr, -yi, xr, -xi];
      const [low, high] = [kept & cleared, kept | cleared];
      mixRows(a, gate, low, high);
      undone.push(twoLevelSteps(dagger(gate), low, high, qubits));
    }
  }
  for (let low = 0; low < size; low += 2) {
    const [x, y] = [low * (size + 1), (low + 1) * (size + 1)];
    if (Math.hypot(re[x] - 1, im[x], re[y] - 1, im[y]) < NOISE) continue;
    undone.push(twoLevelSteps([re[x], im[x], 0, 0, 0, 0, re[y], im[y]], low, low + 1, qubits));
  }
  return undone.reverse().flat();
}
