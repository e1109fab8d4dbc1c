import type { Linearisation } from './least-squares.js';
import type { Step } from './step.js';

/**
 * The error of a circuit, and its derivatives, for steps that have been moved to the point of interest. The global phase
 * is the last parameter, after the steps' own.
 */
export interface Measure {
  /** Whether `align` costs no more than `value`, so that a solver need not search for the phase. */
  readonly alignsFreely: boolean;
  /** The phase that the last `align` chose. */
  readonly phase: number;
  /** The least error at any global phase. */
  align(steps: readonly Step[]): number;
  value(steps: readonly Step[], phase: number): number;
  /** At the best phase when none is given. */
  gradient(steps: readonly Step[], parameters: number, phase?: number): { value: number; gradient: Float64Array };
  residuals(steps: readonly Step[], parameters: number, phase: number): Float64Array;
  /** Its arrays are overwritten by the next call to it. */
  linearise(steps: readonly Step[], parameters: number, phase: number, stopped: () => boolean): Linearisation;
}
