import { copy, type Matrix, zeros } from './matrix.js';

/** The square block of the given size at block row `i` and block column `j`. */
export function block(a: Matrix, size: number, i: number, j: number): Matrix {
  const result = zeros(size);
  for (let row = 0; row < size; row++) {
    for (let col = 0, at = (i * size + row) * a.cols + j * size; col < size; col++, at++) {
      result.re[row * size + col] = a.re[at];
      result.im[row * size + col] = a.im[at];
    }
  }
  return result;
}

/** Writes a square block at block row `i` and block column `j`. */
export function setBlock(a: Matrix, i: number, j: number, value: Matrix): void {
  const size = value.rows;
  for (let row = 0; row < size; row++) {
    const at = (i * size + row) * a.cols + j * size;
    a.re.set(value.re.subarray(row * size, (row + 1) * size), at);
    a.im.set(value.im.subarray(row * size, (row + 1) * size), at);
  }
}

function rephase(a: Matrix, angles: readonly number[], byRow: boolean): Matrix {
  const result = zeros(a.rows, a.cols);
  const [lineStep, step, count] = byRow ? [a.cols, 1, a.cols] : [1, a.cols, a.rows];
  angles.forEach((angle, line) => {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let k = 0, at = line * lineStep; k < count; k++, at += step) {
      result.re[at] = cos * a.re[at] - sin * a.im[at];
      result.im[at] = cos * a.im[at] + sin * a.re[at];
    }
  });
  return result;
}

/** diag(e^{i·angles}) · A. */
export function phaseRows(angles: readonly number[], a: Matrix): Matrix {
  return rephase(a, angles, true);
}

/** A · diag(e^{i·angles}). */
export function phaseColumns(a: Matrix, angles: readonly number[]): Matrix {
  return rephase(a, angles, false);
}

/** A copy with zeros for the entries within `noise`. */
export function denoised(a: Matrix, noise: number): Matrix {
  const result = copy(a);
  const { re, im } = result;
  for (let i = 0; i < re.length; i++) if (Math.abs(re[i]) + Math.abs(im[i]) <= noise) re[i] = im[i] = 0;
  return result;
}

/** How many entries are larger than `noise`. */
export function countNonZero(a: Matrix, noise: number): number {
  let count = 0;
  for (let i = 0; i < a.re.length; i++) if (Math.abs(a.re[i]) + Math.abs(a.im[i]) > noise) count++;
  return count;
}
