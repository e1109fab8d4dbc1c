import { type Matrix, zeros } from './matrix.js';

/** Uniform in [0, 1). */
export type Random = () => number;

function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

/** A 32-bit seed that depends on every one of the whole numbers given, and on their order. */
export function deriveSeed(...parts: number[]): number {
  let hash = 0x9e3779b9;
  for (const part of parts) hash = scramble(scramble(hash + (part >>> 0)) + Math.floor(part / 2 ** 32) + 1);
  return hash;
}

/** The small fast counting generator, sfc32. */
export function seededRandom(seed: number): Random {
  let a = deriveSeed(seed, 1) | 0;
  let b = deriveSeed(seed, 2) | 0;
  let c = deriveSeed(seed, 3) | 0;
  let counter = 1;
  return () => {
    const output = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + output) | 0;
    return (output >>> 0) / 2 ** 32;
  };
}

/** A whole number in [0, count). */
export function randomIndex(random: Random, count: number): number {
  return Math.floor(random() * count);
}

export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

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
