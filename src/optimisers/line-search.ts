import { dot } from './vectors.js';

export type Slopes = (x: Float64Array) => { value: number; gradient: Float64Array };

/** A point `length` along a line, where the function falls or rises by `slope` for each unit of length. */
export interface LinePoint {
  length: number;
  x: Float64Array;
  value: number;
  gradient: Float64Array;
  slope: number;
}

const ENOUGH_DECREASE = 1e-4;
const ENOUGH_FLATTENING = 0.9;
const MAX_PROBES = 40;

/** The minimum of the cubic through two points and their slopes, or the middle when that is too near either. */
function interpolate(a: LinePoint, b: LinePoint): number {
  const width = b.length - a.length;
  const mixed = a.slope + b.slope - (3 * (b.value - a.value)) / width;
  const root = Math.sign(width) * Math.sqrt(mixed * mixed - a.slope * b.slope);
  const share = 1 - (b.slope + root - mixed) / (b.slope - a.slope + 2 * root);
  return a.length + width * (share > 0.02 && share < 0.98 ? share : 0.5);
}

/**
 * Finds a point along `direction` that meets the strong Wolfe conditions: it lengthens the step until a minimum is
 * bracketed, then narrows the bracket. When rounding defeats that, it returns the lowest point found, if any is lower.
 */
export function wolfeSearch(
  slopes: Slopes,
  from: Omit<LinePoint, 'length' | 'slope'>,
  direction: Float64Array,
  firstLength: number,
): LinePoint | undefined {
  const origin: LinePoint = { ...from, length: 0, slope: dot(from.gradient, direction) };
  if (!(origin.slope < 0)) return undefined;
  let low = origin;
  let high: LinePoint | undefined;
  for (let probes = 0; probes < MAX_PROBES; probes++) {
    const length: number = high ? interpolate(low, high) : Math.max(firstLength, 3 * low.length);
    if (Math.abs((length - low.length) * origin.slope) <= Number.EPSILON * Math.abs(origin.value)) break;
    const x = origin.x.map((entry, k) => entry + length * direction[k]);
    const { value, gradient } = slopes(x);
    const point: LinePoint = { length, x, value, gradient, slope: dot(gradient, direction) };
    if (!(value <= origin.value + ENOUGH_DECREASE * length * origin.slope && value < low.value)) {
      high = point;
      continue;
    }
    if (Math.abs(point.slope) <= -ENOUGH_FLATTENING * origin.slope) return point;
    if (point.slope * (high ? high.length - low.length : 1) >= 0) high = low;
    low = point;
  }
  return low === origin ? undefined : low;
}
