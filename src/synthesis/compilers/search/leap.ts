import { deriveSeed } from '../../../base/random.js';
import type { Context, Stage } from '../../stage/stage.js';
import { runTrial, type Trial, type TrialFit } from '../../stage/trial.js';
import { emptyTree, enqueue, type Scored } from './best-first.js';
import { advance, recordFits, type SearchState, startSearch } from './search.js';

const MAX_HISTORY = 64;

type Point = Pick<Scored, 'weight' | 'distance'>;

export interface LeapState extends SearchState {
  /** The successive best nodes since the last prefix was fixed. */
  history: Point[];
  prefixWeight: number;
  /** The lengths of the prefixes of the tree being searched, and those of the best circuit. */
  boundaries: number[];
  bestBoundaries: number[];
}

/** Whether a point lies above the least-squares line through the others: progress is slowing. */
export function isAboveTrend(history: readonly Point[], point: Point): boolean {
  const mean = (value: (entry: Point) => number): number =>
    history.reduce((sum, entry) => sum + value(entry), 0) / history.length;
  const weight = mean((entry) => entry.weight);
  const distance = mean((entry) => entry.distance);
  const variance = mean((entry) => (entry.weight - weight) ** 2);
  if (!(variance > 1e-18)) return false;
  const slope = mean((entry) => (entry.weight - weight) * (entry.distance - distance)) / variance;
  return point.distance > distance + slope * (point.weight - weight);
}

function fixPrefix(state: LeapState, prefix: Scored, context: Context): void {
  const { starts, seed } = state.tree;
  state.tree = emptyTree(context, { tail: 0, starts, seed: deriveSeed(seed, state.fits) });
  enqueue(state.tree, prefix, context);
  state.history = [{ weight: prefix.weight, distance: prefix.distance }];
  state.prefixWeight = prefix.weight;
  state.boundaries.push(prefix.ansatz.links.length);
}

/** The same search, which now and then makes its best structure the new root and drops the queue. */
export const leapCompiler: Stage<LeapState, Trial, TrialFit> = {
  start: (context) => ({ ...startSearch(context), history: [], prefixWeight: 0, boundaries: [], bestBoundaries: [] }),
  propose: (state) => state.tree.trials,
  run: runTrial,
  absorb(state, fits, context, log): LeapState {
    const { threshold, min_depth } = context.job.options;
    const best = recordFits(state, fits, context, log).at(-1);
    if (best) {
      state.bestBoundaries = [...state.boundaries];
      const isDeepEnough = best.weight > state.prefixWeight && best.weight >= state.prefixWeight + min_depth;
      if (best.distance >= threshold && isDeepEnough && isAboveTrend(state.history, best)) {
        fixPrefix(state, best, context);
        log(1, `Fixed a prefix of weight ${best.weight} at distance ${best.distance.toExponential(2)}`);
      } else {
        state.history = [...state.history.slice(1 - MAX_HISTORY), { weight: best.weight, distance: best.distance }];
      }
    }
    if (advance(state, context)) Object.assign(state, { history: [], prefixWeight: 0, boundaries: [] });
    return state;
  },
  status: ({ best, bestBoundaries, fits, stop }) => ({
    best: best && { ...best, boundaries: bestBoundaries },
    fits,
    stop,
  }),
};
