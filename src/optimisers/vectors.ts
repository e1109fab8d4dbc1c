/** The inner product of `b` with as many entries of `a`, from `offset` on. */
export function dot(a: Float64Array, b: Float64Array, offset: number = 0): number {
  // Two sums, so that each addition need not wait for the one before.
  const { length } = b;
  let even = length % 2 === 1 ? a[offset + length - 1] * b[length - 1] : 0;
  let odd = 0;
  for (let i = 1; i < length; i += 2) {
    even += a[offset + i - 1] * b[i - 1];
    odd += a[offset + i] * b[i];
  }
  return even + odd;
}

/** out ← out + factor·a, reading `a` from `offset` on. */
export function addScaled(out: Float64Array, factor: number, a: Float64Array, offset: number = 0): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * a[offset + i];
}
