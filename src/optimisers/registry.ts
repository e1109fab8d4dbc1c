import { closest } from 'fastest-levenshtein';
import { InputError } from '../base/input-error.js';
import { bfgs } from './bfgs.js';
import { cma } from './cma.js';
import { cobyla } from './cobyla.js';
import { leastSquares } from './least-squares.js';
import type { Solver } from './solver.js';

export const SOLVERS: ReadonlyMap<string, Solver> = new Map([
  ['least_squares', leastSquares],
  ['bfgs', bfgs],
  ['cobyla', cobyla],
  ['cma', cma],
]);

/** Each form of a problem serves the solvers that need it, and those that need an earlier one. */
const FORMS: Solver['needs'][] = ['value', 'gradient', 'residuals'];

export function defaultSolver(offers: Solver['needs']): string {
  return { residuals: 'least_squares', gradient: 'bfgs', value: 'cobyla' }[offers];
}

/** The solver of that name. It refuses one that needs more than the objective `offers`. */
export function findSolver(name: string, extra: ReadonlyMap<string, Solver>, offers: Solver['needs']): Solver {
  const solver = SOLVERS.get(name) ?? extra.get(name);
  if (!solver) {
    const names = [...SOLVERS.keys(), ...extra.keys()];
    const message = `options.solver is ${JSON.stringify(name)}, which is no solver. The nearest is "${closest(name, names)}"; all are: ${names.join(', ')}.`;
    throw new InputError('malformed', 'unknown_solver', message);
  }
  if (FORMS.indexOf(solver.needs) > FORMS.indexOf(offers)) {
    const needs = solver.needs === 'residuals' ? 'residuals and their Jacobian' : 'a gradient';
    const message = `options.solver is ${JSON.stringify(name)}, which needs ${needs}, but the objective offers only its ${offers}. Use the solver "${defaultSolver(offers)}", or an error_func such as matrix_residuals on gates with Jacobians.`;
    throw new InputError('impossible', 'solver_mismatch', message);
  }
  return solver;
}
