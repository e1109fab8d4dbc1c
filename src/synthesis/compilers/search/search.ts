import { bareAnsatz, weightOf } from '../../../ansatz/ansatz.js';
import { deriveSeed } from '../../../base/random.js';
import type { StopReason } from '../../../job/result.js';
import type { Context, Log, Stage } from '../../stage/stage.js';
import { runTrial, type Trial, type TrialFit } from '../../stage/trial.js';
import { absorbFits, emptyTree, isBetter, planBatch, planTrial, type Scored, type Tree } from './best-first.js';
import { heuristicOf } from './heuristic.js';

/** A small tree that runs out may only have been unlucky in its starts, so it is searched again. */
const MAX_PASSES = 4;
const MAX_FITS_BEFORE_ANOTHER_PASS = 2000;
/** The queue's order is a guess, which often passes over a circuit with one gate fewer by a few nodes. */
const GRACE_FITS = 64;

export interface SearchState {
  tree: Tree;
  best?: Scored;
  fits: number;
  passes: number;
  /** `fits` when the first circuit converged. */
  solvedAt?: number;
  stop?: StopReason;
}

/** The root is one general gate on each qudit. */
function rootTree(context: Context, pass: number): Tree {
  const { multistart, seed } = context.job.options;
  const tree = emptyTree(context, { tail: 0, starts: Math.max(multistart, 2 * pass), seed: deriveSeed(seed, pass) });
  const everySlot = Array.from({ length: context.device.qudits }, (_, slot) => slot);
  planTrial(tree, bareAnsatz(context.device, []), everySlot);
  return tree;
}

export function startSearch(context: Context): SearchState {
  return { tree: rootTree(context, 0), fits: 0, passes: 1 };
}

/** Takes in a batch, and returns the circuits in it that were each the best so far. */
export function recordFits(state: SearchState, fits: TrialFit[], context: Context, log: Log): Scored[] {
  const records: Scored[] = [];
  state.fits += fits.length;
  for (const scored of absorbFits(state.tree, fits, context)) {
    if (!isBetter(scored, state.best, context.job.options.threshold)) continue;
    state.best = scored;
    records.push(scored);
    log(2, `Fit ${state.fits}: weight ${scored.weight} at distance ${scored.distance.toExponential(2)}`);
  }
  return records;
}

/** Plans the next batch, or says why there is none. Returns whether it went back to the root. */
export function advance(state: SearchState, context: Context): boolean {
  const { threshold, goal_weight } = context.job.options;
  const { best, tree } = state;
  if (best && best.distance < threshold) {
    tree.trials = tree.trials.filter((trial) => weightOf(context.device, trial.ansatz.links) < best.weight);
    // A node that the queue ranks before the solution may still lead to a lighter one, and for a while any other may try.
    state.solvedAt ??= state.fits;
    const isOutOfGrace = state.fits >= state.solvedAt + GRACE_FITS;
    const cutoff = isOutOfGrace ? heuristicOf(context)({ distance: best.distance, weight: best.weight }) : undefined;
    if (best.weight > (goal_weight ?? 0)) planBatch(tree, context, { below: best.weight, cutoff });
    if (best.weight <= (goal_weight ?? 0) || tree.trials.length === 0) state.stop = 'solved';
    return false;
  }
  planBatch(tree, context);
  if (tree.trials.length > 0) return false;
  if (state.passes < MAX_PASSES && state.fits < MAX_FITS_BEFORE_ANOTHER_PASS) {
    state.tree = rootTree(context, state.passes++);
    return true;
  }
  state.stop = tree.limited ? 'weight_limit' : 'stalled';
  return false;
}

/** qsearch's best-first search over structures. */
export const searchCompiler: Stage<SearchState, Trial, TrialFit> = {
  start: startSearch,
  propose: (state) => state.tree.trials,
  run: runTrial,
  absorb(state, fits, context, log): SearchState {
    recordFits(state, fits, context, log);
    advance(state, context);
    return state;
  },
  status: ({ best, fits, stop }) => ({ best, fits, stop }),
};
