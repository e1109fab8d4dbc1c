// The tasks of `auto`, as they run on a thread.
import { seededRandom } from '../../linalg/random.js';
import { mergePairs } from '../analytic/start.js';
import { type Ansatz, weightOf } from '../ansatz.js';
import type { Context } from '../compiler.js';
import { hasNeedlessRun } from './edits.js';
import { type Factor, sceneOf } from './scenes.js';
import { rewriteSegment } from './segments.js';
import { buildExactly, root } from './starts.js';
import { type Survey, survey } from './survey.js';
import { type Walker, type WalkLimits, walk } from './walk.js';
import { type Rated, Workbench } from './workbench.js';

export type Assignment =
  | { kind: 'source' | 'exact' | 'root' }
  | { kind: 'walk'; index: number; walker: Walker; limits: WalkLimits }
  | { kind: 'segment'; position: number; ansatz: Ansatz };

export type PartTask = Assignment & { part: number; factor?: Factor; seed: number; budget: number };

export type AutoTask = { kind: 'survey' } | PartTask;

export interface PartOutcome {
  fits: number;
  work: number;
  /** A circuit for the whole part; or, from a segment, its rewriting. */
  found?: Rated;
  /** The closest circuit seen within the weight limit. */
  closest?: Rated;
  walker?: Walker;
}

export type AutoOutcome = Survey | PartOutcome;

function withoutNeedlessRuns(bench: Workbench, rated: Rated): Rated {
  if (!hasNeedlessRun(bench.device, rated.ansatz.links)) return rated;
  const ansatz = mergePairs(bench.device, rated.ansatz);
  return { ansatz, weight: weightOf(bench.device, ansatz.links), distance: bench.scene.fitter.distance(ansatz) };
}

function runWalk(bench: Workbench, from: Walker, limits: WalkLimits, weightLimit: number): Partial<PartOutcome> {
  let closest: Rated | undefined;
  bench.onFit = (rated): void => {
    if (rated.weight <= weightLimit && !(closest && closest.distance <= rated.distance)) closest = rated;
  };
  const walker = walk(bench, from, limits);
  const converged = walker.at && bench.converged(walker.at) ? withoutNeedlessRuns(bench, walker.at) : undefined;
  if (converged && converged.weight <= weightLimit) return { walker: { ...walker, at: converged } };
  return { walker: { ...walker, at: converged ?? walker.at }, closest: closest && withoutNeedlessRuns(bench, closest) };
}

function carryOut(task: PartTask, bench: Workbench, { job, extensions }: Context): Partial<PartOutcome> {
  switch (task.kind) {
    case 'walk':
      return runWalk(bench, task.walker, task.limits, job.options.weight_limit ?? Number.POSITIVE_INFINITY);
    case 'segment':
      return { found: rewriteSegment(bench, task.ansatz) };
    case 'root':
      return { found: root(bench) };
    default:
      return { found: buildExactly(bench.scene, task.factor?.target ?? job.target, extensions, task.kind) };
  }
}

export function runTask(task: AutoTask, context: Context, stopped: () => boolean): AutoOutcome {
  if (task.kind === 'survey') return survey(context);
  const scene = sceneOf(context, task.factor);
  const meter = { fits: 0, work: 0, budget: task.budget, stopped };
  const bench = new Workbench(scene, seededRandom(task.seed), meter);
  return { ...carryOut(task, bench, context), fits: meter.fits, work: meter.work };
}
