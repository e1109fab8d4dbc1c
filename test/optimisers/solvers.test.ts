import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { wolfeSearch } from '../../src/optimisers/line-search.js';
import { chooseStarts, multistart } from '../../src/optimisers/multistart.js';
import { defaultSolver, findSolver, SOLVERS } from '../../src/optimisers/registry.js';
import { dot } from '../../src/optimisers/vectors.js';

const controls = (overrides = {}) => ({
  goal: 1e-14,
  maxIterations: 200_000,
  random: seededRandom(1),
  stopped: () => false,
  ...overrides,
});

/** Offers a solver only the form that it needs, so that a derivative-free one cannot lean on slopes. */
function sumOfSquares(residualsOf, parameters, needs) {
  const residuals = (x) => Float64Array.from(residualsOf([...x]));
  const value = (x) => dot(residuals(x), residuals(x));
  return needs === 'value' ? { parameters, value } : { parameters, value, residuals };
}

const rosenbrock = (x) => x.slice(1).flatMap((next, i) => [10 * (next - x[i] ** 2), 1 - x[i]]);
const turns = (x, y) => Math.atan(y / x) / (2 * Math.PI) + (x < 0 ? 0.5 : 0);

const PROBLEMS = [
  { name: 'Rosenbrock', residuals: rosenbrock, start: [-1.2, 1], minimum: [1, 1] },
  {
    name: 'Beale',
    residuals: ([x, y]) => [1.5, 2.25, 2.625].map((c, i) => c - x * (1 - y ** (i + 1))),
    start: [1, 1],
    minimum: [3, 0.5],
  },
  {
    name: 'the helical valley',
    residuals: ([x, y, z]) => [10 * (z - 10 * turns(x, y)), 10 * (Math.hypot(x, y) - 1), z],
    start: [-1, 0, 0],
    minimum: [1, 0, 0],
  },
  {
    name: 'a coupled quadratic in ten dimensions',
    residuals: (x) => x.map((_, i) => x.slice(0, i + 1).reduce((sum, entry) => sum + entry - 2, 0)),
    start: new Array(10).fill(0),
    minimum: new Array(10).fill(2),
  },
];

describe.each([...SOLVERS])('%s', (_name, solver) => {
  const solve = (residuals, start, overrides = {}) =>
    solver.minimise(sumOfSquares(residuals, start.length, solver.needs), Float64Array.from(start), controls(overrides));

  test.each(PROBLEMS)('finds the minimum of $name', ({ residuals, start, minimum }) => {
    const solution = solve(residuals, start);
    expect(solution.stop).toBe('goal');
    expect(solution.value).toBeLessThan(1e-14);
    for (const [i, entry] of minimum.entries()) expect(solution.x[i]).toBeCloseTo(entry, 5);
  });

  test('stalls at a minimum above the goal', () => {
    const solution = solve(([x, y]) => [x - 1, x - 3, y + x], [5, 5]);
    expect(solution.stop).toBe('stalled');
    expect(solution.value).toBeCloseTo(2, 10);
    expect([...solution.x]).toEqual([expect.closeTo(2, 5), expect.closeTo(-2, 5)]);
  });

  test('says when it was cut short or stopped, and leaves the start alone', () => {
    const start = Float64Array.of(-1.2, 1);
    const problem = sumOfSquares(rosenbrock, 2, solver.needs);
    const short = solver.minimise(problem, start, controls({ maxIterations: 5 }));
    expect(short).toMatchObject({ stop: 'iterations', iterations: 5, value: problem.value(short.x) });
    expect(solver.minimise(problem, start, controls({ stopped: () => true })).stop).toBe('stopped');
    expect([...start]).toEqual([-1.2, 1]);
  });

  test('keeps out of a region where the function is not a number', () => {
    const solution = solve(([x, y]) => [Math.log(x / 0.01), y - 1], [2, 0]);
    expect(solution.x[0]).toBeCloseTo(0.01, 6);
  });

  test('takes a problem without parameters', () => {
    expect(solve(() => [2], [])).toMatchObject({ stop: 'stalled', value: 4 });
  });

  test('escapes a local minimum with multistart', () => {
    const rippled = ([x]) => [0.3 * (x - 2), 2 * Math.sin(2 * (x - 2))];
    const problem = sumOfSquares(rippled, 1, solver.needs);
    const start = Float64Array.of(2 - Math.PI / 2);
    expect(solver.minimise(problem, start, controls({ step: 0.01 })).value).toBeGreaterThan(0.1);
    const solution = multistart(solver, 6).minimise(problem, start, controls({ step: 0.01 }));
    expect(solution.stop).toBe('goal');
    expect(solution.x[0]).toBeCloseTo(2, 6);
  });
});

test('least squares solves for more parameters than residuals, through rejected steps', () => {
  const problem = sumOfSquares(([x, y, z]) => [Math.atan(20 * (x + y)), Math.atan(z - x)], 3, 'residuals');
  const solution = SOLVERS.get('least_squares').minimise(problem, Float64Array.of(3, 2, -4), controls());
  expect(solution.stop).toBe('goal');
  expect(solution.x[0] + solution.x[1]).toBeCloseTo(0, 7);
});

test('CMA-ES learns a rotated ellipsoid whose axes differ a thousandfold', () => {
  const reflect = (x) => x.map((entry) => entry - x.reduce((sum, other) => sum + other) / 4);
  const ellipsoid = (x) => reflect(x).map((entry, i) => entry * 1000 ** (i / 7));
  const start = new Float64Array(8).fill(1);
  // Step-size control alone would need hundreds of thousands of generations.
  const solution = SOLVERS.get('cma').minimise(
    sumOfSquares(ellipsoid, 8, 'value'),
    start,
    controls({ maxIterations: 900 }),
  );
  expect(solution.stop).toBe('goal');
});

test.each([1e-4, 1, 100])('the line search meets the strong Wolfe conditions from a first step of %d', (first) => {
  const slopes = ([t]) => ({ value: -t / (t * t + 2), gradient: Float64Array.of((t * t - 2) / (t * t + 2) ** 2) });
  const x = Float64Array.of(0);
  const point = wolfeSearch(slopes, { x, ...slopes(x) }, Float64Array.of(1), first);
  expect(point.value).toBeLessThanOrEqual(-1e-4 * 0.5 * point.length);
  expect(Math.abs(point.slope)).toBeLessThanOrEqual(0.9 * 0.5);
});

test('starts are the lowest points that are not neighbours', () => {
  const points = [0, 10, 0.1, 20, 0.2, 10.1];
  const sampler = { draw: () => points.shift(), value: (x) => x, gap: (a, b) => Math.abs(a - b) };
  expect(chooseStarts(sampler, 4, 6)).toEqual([0, 10, 20, 0.1]);
});

test('the default solver is the strongest that the objective can serve, and a stronger one is refused', () => {
  expect(['residuals', 'gradient', 'value'].map(defaultSolver)).toEqual(['least_squares', 'bfgs', 'cobyla']);
  expect(() => findSolver('least_squares', new Map(), 'gradient')).toThrow(/needs residuals.*"bfgs"/);
  expect(() => findSolver('bfgs', new Map(), 'value')).toThrow(/needs a gradient/);
  expect(() => findSolver('cobila', new Map(), 'value')).toThrow(/nearest is "cobyla"/);
});
