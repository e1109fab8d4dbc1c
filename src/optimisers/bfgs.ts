import { lineariseProblem } from './least-squares.js';
import { type Slopes, wolfeSearch } from './line-search.js';
import type { Problem, Solution, Solver } from './solver.js';
import { reasonToStop } from './stopping.js';
import { dot } from './vectors.js';

function slopesOf(problem: Problem): Slopes {
  if (problem.gradient) return problem.gradient.bind(problem);
  if (!problem.residuals && !problem.jacobian)
    throw new TypeError('BFGS needs a problem with `gradient` or `residuals`.');
  return (x) => {
    const { residuals, jacobian } = lineariseProblem(problem, x);
    const gradient = x.map((_, k) => 2 * dot(jacobian, residuals, k * residuals.length));
    return { value: dot(residuals, residuals), gradient };
  };
}

/** H ← (I − syᵀ/sᵀy)·H·(I − ysᵀ/sᵀy) + ssᵀ/sᵀy, for the step s and the gradient's change y. */
function updateInverse(inverse: Float64Array, s: Float64Array, y: Float64Array): void {
  const n = s.length;
  const sy = dot(s, y);
  const hy = s.map((_, i) => dot(inverse, y, i * n) / sy);
  const along = (1 + dot(y, hy)) / sy;
  for (let i = 0; i < n; i++) {
    const first = along * s[i] - hy[i];
    const second = s[i];
    for (let j = 0; j < n; j++) inverse[i * n + j] += first * s[j] - second * hy[j];
  }
}

function scaledIdentity(n: number, factor: number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) matrix[i * n + i] = factor;
  return matrix;
}

/** The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno, with a strong Wolfe line search. */
export const bfgs: Solver = {
  needs: 'gradient',
  minimise(problem, start, controls): Solution {
    const slopes = slopesOf(problem);
    const n = start.length;
    let here = { x: start.slice() as Float64Array, ...slopes(start) };
    // The estimate of the inverse Hessian. Without one, the step is straight downhill.
    let inverse: Float64Array | undefined;
    for (let iterations = 0; ; iterations++) {
      const { x, value, gradient } = here;
      const stop = reasonToStop(value, iterations, controls);
      if (stop) return { x, value, iterations, stop };
      const direction = gradient.map((entry, i) => (inverse ? -dot(inverse, gradient, i * n) : -entry));
      const firstLength = inverse ? 1 : Math.min(1, 1 / Math.sqrt(dot(gradient, gradient)));
      const next = wolfeSearch(slopes, here, direction, firstLength);
      if (!next) {
        if (!inverse) return { x, value, iterations: iterations + 1, stop: 'stalled' };
        inverse = undefined;
        continue;
      }
      const s = next.x.map((entry, i) => entry - x[i]);
      const y = next.gradient.map((entry, i) => entry - gradient[i]);
      if (dot(s, y) > 0) {
        inverse ??= scaledIdentity(n, dot(s, s) / dot(s, y));
        updateInverse(inverse, s, y);
      }
      here = next;
    }
  },
};
