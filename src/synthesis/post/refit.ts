import type { Ansatz } from '../../ansatz/ansatz.js';
import type { Random } from '../../base/random.js';
import type { Fit, FitControls } from '../../fitting/fitter.js';
import { multistartFit } from '../../fitting/multistart-fit.js';
import type { Context } from '../stage/stage.js';

const TASK_MICROSECONDS = 600_000;
const MIN_ITERATIONS = 12;
const MAX_ITERATIONS = 300;
const POLISH_ITERATIONS = 12;
/** A fit that gave up this close to the bar may still get under it. */
const NEAR_MISS = 1.1;

/** One try at doing without a gate. */
export interface Attempt {
  /** The distance to stay under. */
  bar: number;
  random: Random;
  stopped(): boolean;
}

/** As many iterations as one task can afford. */
export function affordableIterations(iterationMicroseconds: number): number {
  return Math.min(MAX_ITERATIONS, Math.max(MIN_ITERATIONS, Math.floor(TASK_MICROSECONDS / iterationMicroseconds)));
}

/** Asks quickly whether the bar can be met, and polishes the fit if so. `refit` goes on from the fit it is given. */
export function reachAndPolish<Result extends { distance: number }>(
  refit: (controls: FitControls, from?: Result) => Result,
  iterationMicroseconds: number,
  { bar, random, stopped }: Attempt,
): Result | undefined {
  const maxIterations = affordableIterations(iterationMicroseconds);
  const rough = refit({ goal: bar, maxIterations, aim: 'reach', random, stopped });
  if (!(rough.distance < NEAR_MISS * bar)) return undefined;
  const polished = refit({ goal: 0, maxIterations: POLISH_ITERATIONS, aim: 'polish', random, stopped }, rough);
  const best = polished.distance < rough.distance ? polished : rough;
  return best.distance < bar ? best : undefined;
}

/** The ansatz refitted to under the bar, from its own gates or else from random ones. */
export function refitAnsatz(ansatz: Ansatz, attempt: Attempt, context: Context, frozen?: Uint8Array): Fit | undefined {
  const { job, device, fitter } = context;
  const cost = fitter.iterationCost(ansatz.links.length);
  const affordable = Math.ceil(TASK_MICROSECONDS / (4 * MIN_ITERATIONS * cost));
  const starts = Math.min(Math.max(2, job.options.multistart), affordable);
  return reachAndPolish<Fit>(
    (controls, from) =>
      multistartFit(fitter, device, ansatz.links, from ? 1 : starts, { ...controls, frozen }, from?.ansatz ?? ansatz),
    starts * cost,
    attempt,
  );
}
