import type { Target } from '../circuit/target.js';
import type { Matrix } from '../linalg/matrix.js';

/** A comparison as options name it. Row and column numbers are in the caller's endianness. */
export interface ComparisonSpec {
  name: string;
  rows?: number[];
  columns?: number[];
}

/**
 * How far a circuit's matrix is from the target's; zero when they agree. For a state, both are single columns. Qudit 0
 * is most significant. It need not be blind to the global phase: fits and checks choose the phase that suits it best.
 */
export interface Comparison {
  value(target: Matrix, actual: Matrix): number;
  /** The change of `value` when `actual` moves along `direction`. With it, BFGS can serve. */
  derivative?(target: Matrix, actual: Matrix, direction: Matrix): number;
  /** Numbers that all vanish when the two agree. With them, every solver can serve. */
  residuals?(target: Matrix, actual: Matrix): Float64Array;
  /** The change of `residuals` when `actual` moves along `direction`. Finite differences stand in for it. */
  residualsDerivative?(target: Matrix, actual: Matrix, direction: Matrix): Float64Array;
}

/** A caller's own objective: for a target, what guides the solver and what decides convergence. */
export type Objective = (target: Target) => { error: Comparison; evaluate: Comparison };
