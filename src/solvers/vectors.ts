/** The inner product of `b` with as many entries of `a`, from `offset` on. */
export function dot(a: Float64Array, b: Float64Array, offset: number = 0): number {
  let sum = 0;
  for (let i = 0; i < b.length; i++) sum += a[offset + i] * b[i];
  return sum;
}

/** out ← out + factor·a, reading `a` from `offset` on. */
export function addScaled(out: Float64Array, factor: number, a: Float64Array, offset: number = 0): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * a[offset + i];
}
