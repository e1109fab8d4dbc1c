import { gaussian, type Random } from '../base/random.js';
import { type Matrix, zeros } from './matrix.js';

/** Makes the columns orthonormal in place, by Gram–Schmidt run twice. */
export function orthonormalise(a: Matrix): Matrix {
  const { rows, cols, re, im } = a;
  for (let j = 0; j < cols; j++) {
    for (let step = 0; step < 2 * j; step++) {
      const k = step % j;
      let x = 0;
      let y = 0;
      for (let i = 0; i < rows * cols; i += cols) {
        x += re[i + k] * re[i + j] + im[i + k] * im[i + j];
        y += re[i + k] * im[i + j] - im[i + k] * re[i + j];
      }
      for (let i = 0; i < rows * cols; i += cols) {
        re[i + j] -= x * re[i + k] - y * im[i + k];
        im[i + j] -= x * im[i + k] + y * re[i + k];
      }
    }
    let norm = 0;
    for (let i = j; i < rows * cols; i += cols) norm += re[i] ** 2 + im[i] ** 2;
    for (let i = j; i < rows * cols; i += cols) {
      re[i] /= Math.sqrt(norm);
      im[i] /= Math.sqrt(norm);
    }
  }
  return a;
}

/** The first `cols` columns of a Haar-random unitary: with one column, a random state. */
export function randomUnitary(random: Random, size: number, cols: number = size): Matrix {
  const result = zeros(size, cols);
  for (let i = 0; i < size * cols; i++) {
    result.re[i] = gaussian(random);
    result.im[i] = gaussian(random);
  }
  return orthonormalise(result);
}
