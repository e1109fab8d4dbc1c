import type { Random } from '../base/random.js';

/** A function to minimise. Solvers use the richest form that it offers, and may keep the arrays that it returns. */
export interface Problem {
  parameters: number;
  value(x: Float64Array): number;
  gradient?(x: Float64Array): { value: number; gradient: Float64Array };
  /** `value` is the sum of their squares. */
  residuals?(x: Float64Array): Float64Array;
  /** `jacobian` holds the residuals' derivatives by one parameter after another. */
  jacobian?(x: Float64Array): { residuals: Float64Array; jacobian: Float64Array };
}

export interface SolveControls {
  /** Any value below this is low enough. */
  goal: number;
  maxIterations: number;
  /** A guess at how far each parameter is from the minimum, for solvers that cannot see a slope. */
  step?: number;
  random: Random;
  /** Poll it once in each iteration, and return the best point so far when it is true. */
  stopped(): boolean;
}

export interface Solution {
  x: Float64Array;
  value: number;
  iterations: number;
  stop: 'goal' | 'stalled' | 'iterations' | 'stopped';
}

export interface Solver {
  /** The least that a problem must offer. */
  needs: 'residuals' | 'gradient' | 'value';
  /** How many of its iterations gain as much as one of least squares. Without it, fits guess from `needs`. */
  pace?(parameters: number): number;
  minimise(problem: Problem, start: Float64Array, controls: SolveControls): Solution;
}
