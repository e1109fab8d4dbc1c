// The most arithmetic that this machine's WebAssembly can do: six chains of products and six of sums, nothing from
// memory. With one constant they all fit in registers, and no sum waits for a product.
import { add, mul } from './vectors';

function times<T>(value: v128, by: v128): v128 {
  return isInteger<T>() ? i32x4.dot_i16x8_s(value, by) : mul<f64>(value, by);
}

function plus<T>(value: v128, by: v128): v128 {
  return isInteger<T>() ? add<i32>(value, by) : add<f64>(value, by);
}

/** Of each kind. */
const CHAINS: f64 = 6;

/** `seed` should be 1, which keeps the products normal numbers. It is passed in so that the compiler cannot know it. */
function run<T>(rounds: i32, seed: f64): void {
  const by = f64x2.splat(seed);
  let a = add<f64>(by, by);
  let b = add<f64>(a, by);
  let c = add<f64>(b, by);
  let d = add<f64>(c, by);
  let e = add<f64>(d, by);
  let f = add<f64>(e, by);
  let g = add<f64>(f, by);
  let h = add<f64>(g, by);
  let i = add<f64>(h, by);
  let j = add<f64>(i, by);
  let k = add<f64>(j, by);
  let l = add<f64>(k, by);
  for (let round = 0; round < rounds; round++) {
    a = times<T>(a, by);
    b = plus<T>(b, by);
    c = times<T>(c, by);
    d = plus<T>(d, by);
    e = times<T>(e, by);
    f = plus<T>(f, by);
    g = times<T>(g, by);
    h = plus<T>(h, by);
    i = times<T>(i, by);
    j = plus<T>(j, by);
    k = times<T>(k, by);
    l = plus<T>(l, by);
  }
  const first = v128.xor(v128.xor(v128.xor(a, b), v128.xor(c, d)), v128.xor(e, f));
  const second = v128.xor(v128.xor(v128.xor(g, h), v128.xor(i, j)), v128.xor(k, l));
  // Stored, so that the loop cannot be optimised away.
  v128.store(512, v128.xor(first, second));
}

/** Runs `rounds` rounds in double precision and returns how many operations that was. */
export function peakDouble(rounds: i32, seed: f64): f64 {
  run<f64>(rounds, seed);
  return 4 * CHAINS * f64(rounds);
}

/** The same with 16-bit dot products. */
export function peakInteger(rounds: i32, seed: f64): f64 {
  run<i16>(rounds, seed);
  return 16 * CHAINS * f64(rounds);
}
