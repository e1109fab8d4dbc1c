import type { Solution, SolveControls } from './solver.js';

/** Why a solver must not begin another iteration, if it must not. */
export function reasonToStop(
  value: number,
  iterations: number,
  controls: Pick<SolveControls, 'goal' | 'maxIterations' | 'stopped'>,
): Solution['stop'] | undefined {
  if (value < controls.goal) return 'goal';
  if (controls.stopped()) return 'stopped';
  return iterations >= controls.maxIterations ? 'iterations' : undefined;
}

/** What a fit is for: whether the goal can be met, the least value to about a percent, or every last gain. */
export type Aim = 'reach' | 'minimise' | 'polish';

/** Below this error a fit is probably on its way to zero, however slowly. */
const PROMISING = 1e-3;

/** A fit gives up after `rounds` in a row that each took less than the share `gain` off its error. */
const PATIENCE = {
  reach: { gain: 1e-2, rounds: 2 },
  minimise: { gain: 2e-3, rounds: 3 },
  promising: { gain: 2e-3, rounds: 6 },
  polish: { gain: 1e-7, rounds: 3 },
};

/** Returns a function that takes the error after each round, and says whether to give up. */
export function stallWatch(aim: Aim): (error: number) => boolean {
  let last = Number.POSITIVE_INFINITY;
  let idle = 0;
  return (error) => {
    const { gain, rounds } = PATIENCE[aim !== 'polish' && Math.abs(error) < PROMISING ? 'promising' : aim];
    idle = last - error > gain * Math.abs(error) ? 0 : idle + 1;
    last = error;
    return idle >= rounds;
  };
}
