import type { Target } from '../circuit/target.js';
import type { Matrix } from '../linalg/matrix.js';

/** A comparison as options name it. Row and column numbers are in the caller's endianness. */
export interface ComparisonSpec {
  name: string;
  rows?: number[];
  columns?: number[];
}

/** How far a circuit's matrix is from the target's; zero when they agree. For a state, both are single columns. */
export interface Comparison {
  value(target: Matrix, actual: Matrix): number;
  /** The change of `value` when `actual` moves along `direction`. */
  derivative?(target: Matrix, actual: Matrix, direction: Matrix): number;
  residuals?(target: Matrix, actual: Matrix): Float64Array;
  /** The change of `residuals` when `actual` moves along `direction`. */
  residualsDerivative?(target: Matrix, actual: Matrix, direction: Matrix): Float64Array;
}

/** A caller's own objective: for a target, what guides the solver and what decides convergence. */
export type Objective = (target: Target) => { error: Comparison; evaluate: Comparison };
