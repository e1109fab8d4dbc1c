export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

/** The least value that at least this share of them do not exceed. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}

/** Of an even count, the smaller of the middle two. A peer's times get this one. */
export function lowMedian(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** Of an even count, the larger of the middle two. Our times get this one. */
export function highMedian(values: readonly number[]): number {
  return -lowMedian(values.map((value) => -value));
}
