// The most arithmetic that this machine's WebAssembly can do: multiply and add, twelve chains, nothing from memory.
import { add, mul } from './vectors';

function advance<T>(sum: v128, by: v128, offset: v128): v128 {
  return isInteger<T>() ? add<i32>(i32x4.dot_i16x8_s(sum, by), offset) : add<f64>(mul<f64>(sum, by), offset);
}

const CHAINS: f64 = 12;

function run<T>(rounds: i32, seed: f64): void {
  const by = f64x2.splat(seed);
  const offset = f64x2.splat(1 - seed);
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
    a = advance<T>(a, by, offset);
    b = advance<T>(b, by, offset);
    c = advance<T>(c, by, offset);
    d = advance<T>(d, by, offset);
    e = advance<T>(e, by, offset);
    f = advance<T>(f, by, offset);
    g = advance<T>(g, by, offset);
    h = advance<T>(h, by, offset);
    i = advance<T>(i, by, offset);
    j = advance<T>(j, by, offset);
    k = advance<T>(k, by, offset);
    l = advance<T>(l, by, offset);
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
