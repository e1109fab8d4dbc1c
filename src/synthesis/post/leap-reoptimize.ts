import type { Ansatz } from '../../ansatz/ansatz.js';
import { withoutLink } from '../../ansatz/edit-links.js';
import { deriveSeed } from '../../base/random.js';
import { absorbFits, emptyTree, planBatch, planTrial, type Tree } from '../compilers/search/best-first.js';
import { ansatzOf, distanceBar, finishedWith, requirePrevious, type Status } from '../stage/candidate.js';
import type { Candidate, Context, Stage } from '../stage/stage.js';
import { runTrial, type Trial, type TrialFit } from '../stage/trial.js';

const FITS_PER_WINDOW = 150;
/**
 * The largest window of each sweep since the last gain. Small windows are searched through, which finds other fillings
 * of the same weight; taking those is what opens the way down when no window can be made lighter.
 */
const SWEEPS = [Infinity, 3, 4, 3, 4, 3, Infinity];
/** Lifts a bound on weights just enough to admit an equal one. */
const OR_EQUAL = 1 + 1e-9;

interface ReoptimizeState {
  best: Candidate;
  /** The circuit being cut: `best`, or another of its weight. */
  ansatz?: Ansatz;
  /** A filling of this window that is new, but no lighter. */
  alternative?: Ansatz;
  bar: number;
  sweep: number;
  /** The first links of the windows that this sweep has yet to search. */
  windows: number[];
  tree?: Tree;
  fits: number;
}

function windowSize({ ansatz, sweep }: ReoptimizeState, { job }: Context): number {
  return Math.min(job.options.reoptimize_size, SWEEPS[sweep], ansatz?.links.length ?? 0);
}

/** Windows centred on `boundaries` come first, then windows that overlap by half along the whole circuit. */
function startSweep(state: ReoptimizeState, sweep: number, boundaries: readonly number[], context: Context): void {
  state.sweep = sweep;
  const size = windowSize(state, context);
  const last = (state.ansatz?.links.length ?? 0) - size;
  const stride = Math.ceil(size / 2);
  const firsts = boundaries.map((boundary) => boundary - stride);
  for (let first = -((sweep >> 1) % 2); size > 0 && first < last + stride; first += stride) firsts.push(first);
  state.windows = size > 0 ? [...new Set(firsts.map((first) => Math.max(0, Math.min(last, first))))] : [];
}

function openNextWindow(state: ReoptimizeState, context: Context): void {
  if (state.windows.length === 0 && state.sweep + 1 < SWEEPS.length) startSweep(state, state.sweep + 1, [], context);
  const first = state.windows.shift();
  Object.assign(state, { ansatz: state.alternative ?? state.ansatz, alternative: undefined, tree: undefined });
  if (!state.ansatz || first === undefined) return;
  const { multistart, seed } = context.job.options;
  let root = state.ansatz;
  for (let left = windowSize(state, context); left > 0; left--) root = withoutLink(context.device, root, first);
  const tail = root.links.length - first;
  state.tree = emptyTree(context, { tail, starts: multistart, seed: deriveSeed(seed, state.fits) });
  planTrial(state.tree, root, []);
}

/** Cuts windows out of the circuit and searches for lighter fillings, with every parameter free. */
export const leapReoptimize: Stage<ReoptimizeState, Trial, TrialFit> = {
  start(context, previous): ReoptimizeState {
    const best = requirePrevious(previous);
    const ansatz = ansatzOf(best, context);
    const state = { best, ansatz, bar: distanceBar(best, context), sweep: 0, windows: [], fits: 0 };
    startSweep(state, 0, ('boundaries' in best && best.boundaries) || [], context);
    openNextWindow(state, context);
    return state;
  },
  propose: ({ tree }) => tree?.trials ?? [],
  run: runTrial,
  absorb(state, fits, context, log): ReoptimizeState {
    const { tree, best } = state;
    if (!tree) return state;
    state.fits += fits.length;
    const [found] = absorbFits(tree, fits, context)
      .filter(({ ansatz, distance }) => distance < state.bar && String(ansatz.links) !== String(state.ansatz?.links))
      .sort((a, b) => a.weight - b.weight);
    if (found && found.weight < best.weight) {
      log(1, `Refilled a window: weight ${best.weight} became ${found.weight}.`);
      Object.assign(state, { best: found, alternative: undefined, ansatz: found.ansatz });
      startSweep(state, 0, [found.ansatz.links.length - tree.tail], context);
      tree.trials = [];
    } else {
      if (found && found.weight === best.weight) state.alternative = found.ansatz;
      const below = best.weight * (state.alternative ? 1 : OR_EQUAL);
      if (tree.planned < FITS_PER_WINDOW) planBatch(tree, context, { below });
    }
    if (tree.trials.length === 0) openNextWindow(state, context);
    return state;
  },
  status({ best, tree, fits }, context): Status {
    const { threshold, goal_weight } = context.job.options;
    const isLightEnough = best.distance < threshold && best.weight <= (goal_weight ?? 0);
    return { best, fits, stop: tree && !isLightEnough ? undefined : finishedWith(best, context) };
  },
};
