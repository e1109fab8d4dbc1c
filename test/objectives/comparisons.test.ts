import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { fromRows, identity, multiply, overlap, scale } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { reverseEndianness } from '../../src/linalg/reorder.js';
import {
  COMPARISONS,
  compare,
  distanceWithInitialState,
  residualsOnEntries,
  residualsWithInitialState,
  withPhase,
} from '../../src/objectives/comparisons.js';
import { createObjective } from '../../src/objectives/objective.js';
import { jobFor, PLUGINS, stateTarget, unitaryTarget } from '../fitting/support.js';

const random = seededRandom(3);
const [a, b, direction] = [0, 1, 2].map(() => randomUnitary(random, 4));
const [u, v] = [0, 1].map(() => randomUnitary(random, 4, 1));
const closeTo = (numbers, digits = 12) => [...numbers].map((x) => expect.closeTo(x, digits));

test.each([
  ...COMPARISONS,
  ['a slice', residualsOnEntries({ rows: [3, 1], columns: [2] })],
  ['the distance from other states', distanceWithInitialState(u, v)],
  ['the residuals from other states', residualsWithInitialState(u, v)],
])('the derivatives of %s agree with finite differences', (_name, comparison) => {
  const moved = (t) => ({
    ...b,
    re: b.re.map((x, i) => x + t * direction.re[i]),
    im: b.im.map((y, i) => y + t * direction.im[i]),
  });
  const [ahead, behind] = [moved(1e-6), moved(-1e-6)];
  const slope = (comparison.value(a, ahead) - comparison.value(a, behind)) / 2e-6;
  expect(comparison.derivative(a, b, direction)).toBeCloseTo(slope, 7);
  const slopes = comparison.residuals?.(a, ahead).map((x, i) => (x - comparison.residuals(a, behind)[i]) / 2e-6);
  expect([...(comparison.residualsDerivative?.(a, b, direction) ?? [])]).toEqual(closeTo(slopes ?? [], 7));
});

describe('compare', () => {
  const s = fromRows([
    [1, 0],
    [0, [0, 1]],
  ]);
  const x = fromRows([
    [0, 1],
    [1, 0],
  ]);

  test('gives the distances of the definitions', () => {
    const delta = 1 - Math.hypot(...overlap(a, b)) / 4;
    expect(compare(a, b)).toEqual({ value: expect.closeTo(delta, 14) });
    expect(compare(a, b, 'matrix_distance').value).toBeCloseTo(Math.sqrt(delta), 14);
    expect(compare(u, v, 'distance_with_initial_state').value).toBeCloseTo(1 - Math.hypot(...overlap(u, v)), 14);
    const fromStates = 1 - Math.hypot(...overlap(multiply(a, u), multiply(b, v)));
    expect(distanceWithInitialState(u, v).value(a, b)).toBeCloseTo(fromStates, 14);
  });

  test.each([
    [{ name: 'matrix_residuals' }, [-1, 0, 1, -1, 0, -1, 0, 0]],
    [{ name: 'matrix_residuals_v2' }, [-1, 1, 1, 0, 0, 0, 0, -1]],
    [{ name: 'matrix_residuals_slice', rows: [1] }, [1, 0, 0, -1]],
    [{ name: 'matrix_residuals_blacklist', rows: [1], columns: [0] }, [1, 0]],
  ])('gives the residuals of %o', (spec, residuals) => {
    const value = residuals.reduce((sum, entry) => sum + entry * entry, 0);
    expect(compare(s, x, spec)).toEqual({ value, residuals: closeTo(residuals) });
  });

  test('state residuals vanish when the states agree up to phase', () => {
    expect(compare(u, withPhase(u, 2), 'residuals_with_initial_state').residuals).toEqual(
      closeTo(new Array(8).fill(0)),
    );
  });

  test.each([
    [2, { name: 'matrix_residuals' }],
    [2, { name: 'matrix_residuals_slice', rows: [1, 6], columns: [3] }],
    [3, { name: 'matrix_residuals_blacklist', rows: [1, 5], columns: [2] }],
  ])('numbers rows, columns and residuals as a little-endian caller does: radix %d, %o', (radix, spec) => {
    const theirs = [1, 2].map((seed) => unitaryTarget(5 - radix, seed, radix).matrix);
    const ours = theirs.map((matrix) => reverseEndianness(matrix, radix));
    const expected = compare(...theirs, spec, { radix }).residuals;
    expect(compare(...ours, spec, { radix, endianness: 'little' }).residuals).toEqual(closeTo(expected));
  });

  test.each([
    [{ name: 'matrix_distanse' }, /nearest is "matrix_distance"/],
    [{ name: 'constructor' }, /no comparison/],
    [{ name: 'matrix_residuals_slice', rows: [0, 4] }, /function.rows\[1\] is 4.*0 to 3/],
    [{ name: 'matrix_residuals_slice', columns: [] }, /function.columns leaves no entry/],
    [{ name: 'matrix_residuals_blacklist', rows: [0, 1, 2, 3] }, /function.rows leaves no entry/],
    [{ name: 'matrix_distance', rows: [0] }, /takes none/],
  ])('refuses %o', (spec, message) => {
    expect(() => compare(a, b, spec)).toThrow(message);
  });

  test('refuses two sizes', () => {
    expect(() => compare(a, u)).toThrow(/4 × 4 but b is 4 × 1/);
  });
});

describe('an objective', () => {
  const target = { qudits: 2, radix: 2, matrix: a };
  const objectiveFor = (options, of = target) => createObjective(of, jobFor(of, options).options, PLUGINS);

  test.each([...COMPARISONS.keys(), 'value_only', 'largest'])('judges %s at the best phase', (name) => {
    const objective = objectiveFor({ eval_func: { name } });
    const actual = multiply(withPhase(a, -2), objective.input);
    expect(objective.evaluate(actual)).toBeLessThan(1e-14);
    expect(objective.phase(actual)).toBeCloseTo(2, 12);
  });

  test.each([...COMPARISONS])('maps δ to %s and back', (name, comparison) => {
    const objective = objectiveFor({ eval_func: { name } });
    const actual = multiply(b, objective.input);
    const value = comparison.value(a, withPhase(b, objective.phase(actual)));
    expect(objective.evaluate(actual)).toBeCloseTo(value, 12);
    expect(objective.toDelta(value)).toBeCloseTo(objective.distance(actual), 12);
    expect(objective.wholeUnitary).toBe(!name.endsWith('initial_state'));
  });

  test("finds a plug-in's best phase where that is not δ's", () => {
    const comparisons = new Map([['corner', { value: (_a, { re, im }) => Math.hypot(re[0], im[0] - 1) }]]);
    const { options } = jobFor(target, { eval_func: { name: 'corner' } });
    const objective = createObjective(target, options, { ...PLUGINS, comparisons });
    expect(objective.evaluate(identity(4))).toBeLessThan(1e-12);
    expect(objective.phase(identity(4))).toBeCloseTo(Math.PI / 2, 11);
  });

  test('carries only the columns that count, and takes δ on the entries that do', () => {
    const error_func = { name: 'matrix_residuals_slice', rows: [0, 1], columns: [1] };
    const objective = objectiveFor({ error_func, endianness: 'little' }, { ...target, matrix: identity(4) });
    expect(objective.input).toEqual(fromRows([[0], [0], [1], [0]]));
    expect(objective.wholeUnitary).toBe(false);
    // Rows 0 and 2 hold (0, 0.6i) where (0, 1) is wanted.
    expect(objective.evaluate(fromRows([[0], [0.8], [[0, 0.6]], [0]]))).toBeCloseTo(0.4 ** 2 / 2, 14);
  });

  test('carries one column for a state', () => {
    const state = stateTarget(2, 1, 2, u);
    const objective = objectiveFor({}, state);
    expect(objective.input).toEqual(u);
    expect(objective.evaluate(v)).toBeCloseTo(1 - Math.hypot(...overlap(state.matrix, v)), 14);
    expect(objective.evaluate(scale(state.matrix, 0, 1))).toBeLessThan(1e-30);
  });

  test.each([
    ['matrix_residuals', 'residuals', 'residuals'],
    ['matrix_distance_squared', 'gradient', 'residuals'],
    ['residuals_only', 'residuals', 'residuals'],
    ['with_gradient', 'gradient', 'gradient'],
    ['value_only', 'value', 'value'],
  ])('with %s has its own %s and offers %s', (name, ownForm, offers) => {
    expect(objectiveFor({ error_func: { name } })).toMatchObject({ ownForm, offers });
  });

  test('refuses what cannot go together', () => {
    const options = { error_func: { name: 'matrix_distance' }, eval_func: { name: 'eval_func_from_residuals' } };
    expect(() => objectiveFor(options)).toThrow(/has no residuals/);
    expect(() => objectiveFor({ objective: 'other' })).toThrow(/not registered. Use one of: own/);
  });
});
