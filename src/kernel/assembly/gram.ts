import { add, highs32, highs64, lows32, lows64, mul } from './vectors';

function accumulate<T>(sum: v128, a: v128, b: v128): v128 {
  return isInteger<T>() ? add<i32>(sum, i32x4.dot_i16x8_s(a, b)) : add<f64>(sum, mul<f64>(a, b));
}

/** Writes the lane sums of four accumulators, times `factor`. */
function writeSums<T>(to: usize, a: v128, b: v128, c: v128, d: v128, factor: v128): void {
  if (isInteger<T>()) {
    const ab = add<i32>(lows32(a, b), highs32(a, b));
    const cd = add<i32>(lows32(c, d), highs32(c, d));
    v128.store(to, mul<f32>(f32x4.convert_i32x4_s(add<i32>(lows64(ab, cd), highs64(ab, cd))), factor));
  } else {
    v128.store(to, mul<f64>(add<f64>(lows64(a, b), highs64(a, b)), factor));
    v128.store(to, mul<f64>(add<f64>(lows64(c, d), highs64(c, d)), factor), 16);
  }
}

/**
 * The upper triangle of `scale` times the inner products of `count` vectors, each `bytes` long and `pitch` apart.
 * 16-bit vectors give single-precision entries, double ones double. It works in blocks of 2 × 4, which fill the
 * registers, and so reads up to three vectors past the last.
 */
export function gram<T>(from: usize, count: i32, bytes: usize, pitch: usize, scale: f64, to: usize, width: i32): void {
  const entry: usize = isInteger<T>() ? 4 : 8;
  const factor = isInteger<T>() ? f32x4.splat(f32(scale)) : f64x2.splat(scale);
  for (let j = 0; j < count; j += 4) {
    const b0 = from + j * pitch;
    const b1 = b0 + pitch;
    const b2 = b1 + pitch;
    const b3 = b2 + pitch;
    for (let i = 0, end = min(j + 4, count); i < end; i += 2) {
      const a0 = from + i * pitch;
      const a1 = a0 + pitch;
      let s00 = i32x4.splat(0);
      let s01 = s00;
      let s02 = s00;
      let s03 = s00;
      let s10 = s00;
      let s11 = s00;
      let s12 = s00;
      let s13 = s00;
      let at: usize = 0;
      do {
        const x = v128.load(a0 + at);
        const y = v128.load(a1 + at);
        let b = v128.load(b0 + at);
        s00 = accumulate<T>(s00, x, b);
        s10 = accumulate<T>(s10, y, b);
        b = v128.load(b1 + at);
        s01 = accumulate<T>(s01, x, b);
        s11 = accumulate<T>(s11, y, b);
        b = v128.load(b2 + at);
        s02 = accumulate<T>(s02, x, b);
        s12 = accumulate<T>(s12, y, b);
        b = v128.load(b3 + at);
        s03 = accumulate<T>(s03, x, b);
        s13 = accumulate<T>(s13, y, b);
        at += 16;
      } while (at < bytes);
      const out = to + usize(i * width + j) * entry;
      writeSums<T>(out, s00, s01, s02, s03, factor);
      writeSums<T>(out + width * entry, s10, s11, s12, s13, factor);
    }
  }
}
