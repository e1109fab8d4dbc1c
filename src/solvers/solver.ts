import type { Random } from '../linalg/random.js';

/** A function to minimise. Solvers use the richest form that it offers. */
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
  /** A value that is low enough. */
  goal: number;
  maxIterations: number;
  random: Random;
  /** Polled between iterations. */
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
  minimise(problem: Problem, start: Float64Array, controls: SolveControls): Solution;
}
