import { DenseKernel } from '../kernel/dense.js';
import type { Problem, Solution, SolveControls, Solver } from './solver.js';
import { reasonToStop } from './stopping.js';
import { addScaled, dot } from './vectors.js';

export interface Linearisation {
  residuals: Float64Array;
  /** The residuals' derivatives by one parameter after another. */
  jacobian: Float64Array;
}

/** A sum of squares seen from a point that moves. Steps are relative to the point, which need have no coordinates. */
export interface MovingPoint {
  parameters: number;
  /** The arrays must last until the next call. */
  linearise(): Linearisation;
  /** The sum of squares one step away. */
  attempt(step: Float64Array): number;
  /** Moves the point by the last step attempted. */
  accept(): void;
}

const FIRST_CAUTION = 0.15;
const MAX_ATTEMPTS = 14;

/** Solves (JᵀJ + λI)·step = −Jᵀr for any λ, from whichever of JᵀJ and JJᵀ is smaller. */
export class NormalEquations {
  private readonly kernel = new DenseKernel();
  private transposed = new Float64Array(0);

  /** `slope` is Jᵀr. The function returned writes the step, or returns false when λ is too small to factorise. */
  prepare(
    { residuals, jacobian }: Linearisation,
    slope: Float64Array,
  ): { trace: number; solve(damping: number, step: Float64Array): boolean } {
    const [parameters, length] = [slope.length, residuals.length];
    const dual = length < parameters;
    const count = dual ? length : parameters;
    const rows = dual ? this.transpose(jacobian, parameters, length) : jacobian;
    const gram = this.kernel.gram(rows, count, dual ? parameters : length);
    let trace = 0;
    for (let i = 0; i < count; i++) trace += gram[i * count + i];
    const solve = (damping: number, step: Float64Array): boolean => {
      const solved = this.kernel.solve(gram, count, damping, dual ? residuals : slope);
      if (!solved) return false;
      for (let k = 0; k < parameters; k++) step[k] = dual ? -dot(jacobian, solved, k * length) : -solved[k];
      return true;
    };
    return { trace, solve };
  }

  private transpose(rows: Float64Array, count: number, length: number): Float64Array {
    if (this.transposed.length < count * length) this.transposed = new Float64Array(2 * count * length);
    const out = this.transposed;
    for (let k = 0; k < count; k++) for (let i = 0; i < length; i++) out[i * count + k] = rows[k * length + i];
    return out.subarray(0, count * length);
  }
}

/**
 * Levenberg–Marquardt. The damping is caution × ‖r‖ × the typical length of a derivative: it fades with the residuals,
 * so convergence stays fast where parameters are redundant, and a fit that is resumed loses little.
 */
export function levenbergMarquardt(
  point: MovingPoint,
  startValue: number,
  controls: Pick<SolveControls, 'goal' | 'maxIterations' | 'stopped'>,
  equations: NormalEquations,
): Omit<Solution, 'x'> {
  const slope = new Float64Array(point.parameters);
  const step = new Float64Array(point.parameters);
  let value = startValue;
  let caution = FIRST_CAUTION;

  const advance = (): boolean => {
    const linear = point.linearise();
    for (let k = 0; k < slope.length; k++)
      slope[k] = dot(linear.jacobian, linear.residuals, k * linear.residuals.length);
    const { trace, solve } = equations.prepare(linear, slope);
    const curvature = trace / slope.length;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const damping = caution * Math.sqrt(value * curvature);
      if (solve(damping, step)) {
        const promised = damping * dot(step, step) - dot(slope, step);
        if (!(promised > Number.EPSILON * value)) return false;
        const found = point.attempt(step);
        if (found < value) {
          const kept = (value - found) / promised;
          caution = Math.max(1e-12, caution * Math.max(1 / 3, 1 - (2 * kept - 1) ** 3));
          value = found;
          point.accept();
          return true;
        }
      }
      caution *= 3 + 2 * attempt;
    }
    return false;
  };

  for (let iterations = 0; ; iterations++) {
    const stop = reasonToStop(value, iterations, controls);
    if (stop) return { value, iterations, stop };
    if (slope.length === 0 || !advance()) return { value, iterations: iterations + 1, stop: 'stalled' };
  }
}

/** The problem's own Jacobian, or else one by central differences. */
export function lineariseProblem(problem: Problem, x: Float64Array): Linearisation {
  if (problem.jacobian) return problem.jacobian(x);
  if (!problem.residuals) throw new TypeError('Least squares needs a problem with `residuals` or `jacobian`.');
  const residuals = problem.residuals(x);
  const jacobian = new Float64Array(x.length * residuals.length);
  for (let k = 0; k < x.length; k++) {
    const width = 1e-6 * Math.max(1, Math.abs(x[k]));
    const row = jacobian.subarray(k * residuals.length, (k + 1) * residuals.length);
    for (const side of [width, -width]) addScaled(row, 0.5 / side, problem.residuals(x.with(k, x[k] + side)));
  }
  return { residuals, jacobian };
}

export const leastSquares: Solver = {
  needs: 'residuals',
  minimise(problem, start, controls): Solution {
    let x = start.slice();
    let trial = x;
    const point: MovingPoint = {
      parameters: x.length,
      linearise: () => lineariseProblem(problem, x),
      attempt(step): number {
        trial = x.map((entry, k) => entry + step[k]);
        return problem.value(trial);
      },
      accept(): void {
        x = trial;
      },
    };
    const outcome = levenbergMarquardt(point, problem.value(x), controls, new NormalEquations());
    return { x, ...outcome };
  },
};
