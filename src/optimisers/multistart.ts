import type { Solution, Solver } from './solver.js';

/** How many points are sampled for each that is started from. */
export const SAMPLES_PER_START = 8;

/** Starts are chosen this many at a time, which bounds the samples held and the pairs compared. */
export const STARTS_PER_DRAW = 16;

export interface Sampler<Point> {
  draw(): Point;
  value(point: Point): number;
  /** Any measure of how far apart two points are. */
  gap(a: Point, b: Point): number;
}

/**
 * Draws `samples` points and returns `count` of them, lowest first. A point nearer to a chosen one than half the usual
 * gap probably lies in the same basin, so it is taken only when no other is left.
 */
export function chooseStarts<Point>(sampler: Sampler<Point>, count: number, samples: number): Point[] {
  const points = Array.from({ length: Math.max(count, samples) }, () => sampler.draw());
  if (points.length === count) return points;
  const gaps = points.slice(1).map((point, i) => sampler.gap(point, points[i]));
  const radius = gaps.reduce((sum, gap) => sum + gap) / gaps.length / 2;
  const ranked = points.map((point) => ({ point, value: sampler.value(point) })).sort((a, b) => a.value - b.value);
  const apart: Point[] = [];
  const crowded: Point[] = [];
  for (const { point } of ranked) {
    if (apart.length === count) break;
    (apart.some((other) => sampler.gap(point, other) < radius) ? crowded : apart).push(point);
  }
  return [...apart, ...crowded].slice(0, count);
}

/** Yields `count` starts, sampling only when the next is asked for. */
export function* promisingStarts<Point>(sampler: Sampler<Point>, count: number): Generator<Point> {
  for (let left = count; left > 0; left -= STARTS_PER_DRAW) {
    const drawn = Math.min(left, STARTS_PER_DRAW);
    yield* chooseStarts(sampler, drawn, drawn * SAMPLES_PER_START);
  }
}

/**
 * Runs `solver` from the given start and then, until one run meets the goal, from the best well-separated of many
 * points sampled within `spread` of it. Each of the `starts` runs has the whole of `maxIterations`.
 */
export function multistart(solver: Solver, starts: number, spread: number = Math.PI): Solver {
  return {
    needs: solver.needs,
    pace: solver.pace?.bind(solver),
    minimise(problem, start, controls): Solution {
      let best = solver.minimise(problem, start, controls);
      let { iterations } = best;
      if (best.stop === 'goal' || best.stop === 'stopped') return best;
      const sampler: Sampler<Float64Array> = {
        draw: () => start.map((entry) => entry + spread * (2 * controls.random() - 1)),
        value: (x) => problem.value(x),
        gap: (a, b) => Math.sqrt(a.reduce((sum, entry, i) => sum + (entry - b[i]) ** 2, 0)),
      };
      for (const x of promisingStarts(sampler, starts - 1)) {
        const solution = solver.minimise(problem, x, { ...controls, step: undefined });
        iterations += solution.iterations;
        if (solution.value < best.value) best = solution;
        if (solution.stop === 'goal' || solution.stop === 'stopped')
          return { ...best, iterations, stop: solution.stop };
      }
      return { ...best, iterations };
    },
  };
}
