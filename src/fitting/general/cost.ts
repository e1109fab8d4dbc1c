import type { Linearisation } from '../../optimisers/least-squares.js';
import type { Element } from './element.js';

/**
 * The error of a circuit, and its derivatives, for elements that have been moved to the point of interest. The global phase
 * is the last parameter, after the elements' own.
 */
export interface Cost {
  /** Whether `align` costs no more than `value`, so that a solver need not search for the phase. */
  readonly alignsFreely: boolean;
  /** The phase that the last `align` chose. */
  readonly phase: number;
  /** The least error at any global phase. */
  align(elements: readonly Element[]): number;
  value(elements: readonly Element[], phase: number): number;
  /** At the best phase when none is given. */
  gradient(elements: readonly Element[], parameters: number, phase?: number): { value: number; gradient: Float64Array };
  residuals(elements: readonly Element[], parameters: number, phase: number): Float64Array;
  /** Its arrays are overwritten by the next call to it. */
  linearise(elements: readonly Element[], parameters: number, phase: number, stopped: () => boolean): Linearisation;
}
