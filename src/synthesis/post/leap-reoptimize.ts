import { deriveSeed } from '../../linalg/random.js';
import type { Ansatz } from '../ansatz.js';
import type { Candidate, Context, Stage } from '../compiler.js';
import type { Fit } from '../fitter.js';
import { absorbFits, emptyTree, planBatch, planTrial, type Tree } from '../search/best-first.js';
import { withoutLink } from '../search/edit-links.js';
import { runTrial, type Trial } from '../search/trial.js';
import { ansatzOf, distanceBar, finishedWith, requirePrevious } from './forms.js';

const FITS_PER_WINDOW = 150;

interface ReoptimizeState {
  best: Candidate;
  ansatz?: Ansatz;
  bar: number;
  /** The first links of the windows that are yet to be searched. */
  windows: number[];
  tree?: Tree;
  fits: number;
}

function windowSize({ links }: Ansatz, { job }: Context): number {
  return Math.min(job.options.reoptimize_size, links.length);
}

/** The windows centred on `boundaries` first, then windows that overlap by half along the whole circuit. */
function windowsOf(ansatz: Ansatz, boundaries: readonly number[], context: Context): number[] {
  const size = windowSize(ansatz, context);
  if (size === 0) return [];
  const last = ansatz.links.length - size;
  const stride = Math.ceil(size / 2);
  const centred = boundaries.map((boundary) => Math.max(0, Math.min(last, boundary - stride)));
  const sliding = Array.from({ length: Math.ceil(last / stride) + 1 }, (_, i) => Math.min(last, i * stride));
  return [...new Set([...centred, ...sliding])];
}

function openNextWindow(state: ReoptimizeState, context: Context): void {
  const first = state.windows.shift();
  state.tree = undefined;
  if (!state.ansatz || first === undefined) return;
  const { multistart, seed } = context.job.options;
  let root = state.ansatz;
  for (let left = windowSize(root, context); left > 0; left--) root = withoutLink(context.device, root, first);
  const tail = root.links.length - first;
  state.tree = emptyTree(context, { tail, starts: multistart, seed: deriveSeed(seed, state.fits) });
  planTrial(state.tree, root, []);
}

/** Cuts windows out of the circuit and searches for lighter fillings, with every parameter free. */
export const leapReoptimize: Stage<ReoptimizeState, Trial, Fit> = {
  start(context, previous): ReoptimizeState {
    const best = requirePrevious(previous);
    const ansatz = ansatzOf(best, context);
    const windows = ansatz ? windowsOf(ansatz, ('boundaries' in best && best.boundaries) || [], context) : [];
    const state = { best, ansatz, bar: distanceBar(best, context), windows, fits: 0 };
    openNextWindow(state, context);
    return state;
  },
  propose: ({ tree }) => tree?.trials ?? [],
  run: runTrial,
  absorb(state, fits, context, log): ReoptimizeState {
    const { tree } = state;
    if (!tree) return state;
    state.fits += fits.length;
    const [found] = absorbFits(tree, fits, context)
      .filter(({ weight, distance }) => distance < state.bar && weight < state.best.weight)
      .sort((a, b) => a.weight - b.weight);
    if (found) {
      log(1, `Refilled a window: weight ${state.best.weight} became ${found.weight}`);
      const windows = windowsOf(found.ansatz, [found.ansatz.links.length - tree.tail], context);
      Object.assign(state, { best: found, ansatz: found.ansatz, windows });
    } else if (tree.planned < FITS_PER_WINDOW) {
      planBatch(tree, context, { below: state.best.weight });
    }
    if (found || tree.trials.length === 0) openNextWindow(state, context);
    return state;
  },
  status: ({ best, tree, fits }, context) => ({ best, fits, stop: tree ? undefined : finishedWith(best, context) }),
};
