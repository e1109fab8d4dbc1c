import { describe, expect, test } from 'vitest';
import { ansatzMatrix, bareAnsatz, randomAnsatz } from '../../src/ansatz/ansatz.js';
import { createDevice } from '../../src/ansatz/device.js';
import { seededRandom } from '../../src/base/random.js';
import { requireGate } from '../../src/circuit/gates/table.js';
import { ChartedCircuit } from '../../src/fitting/general/circuit-problem.js';
import { Columns } from '../../src/fitting/general/columns.js';
import { FixedElement, pack, unpack } from '../../src/fitting/general/element.js';
import { GapCost } from '../../src/fitting/general/gap-cost.js';
import { GateElement } from '../../src/fitting/general/gate-element.js';
import { LocalElement } from '../../src/fitting/general/local-element.js';
import { PluginCost } from '../../src/fitting/general/plugin-cost.js';
import { createGeneralFitter } from '../../src/fitting/general-fitter.js';
import { multistartFit } from '../../src/fitting/multistart-fit.js';
import { applyGate } from '../../src/linalg/apply.js';
import { copy, distance, identity, squaredGap, zeros } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { createObjective } from '../../src/objectives/objective.js';
import { multistart } from '../../src/optimisers/multistart.js';
import { SOLVERS } from '../../src/optimisers/registry.js';
import { dot } from '../../src/optimisers/vectors.js';
import { fitControls, jobFor, PLUGINS, stateTarget, unitaryTarget } from './support.js';

const SLICE = { name: 'matrix_residuals_slice', rows: [0, 3, 5], columns: [1, 6] };

test.each([
  [2, [1]],
  [2, [2, 0]],
  [2, [2, 0], 'CZ'],
  [2, [1, 2], 'CNOT'],
  [2, [1, 2, 0]],
  [3, [2]],
  [3, [0, 2], 'CSUM'],
])('a gate of radix %d on %j acts as the plain definition says, and is undone', (radix, qudits, name = undefined) => {
  const random = seededRandom(1);
  const gate = name ? requireGate(name, radix).matrix([]) : randomUnitary(random, radix ** qudits.length);
  const before = randomUnitary(random, radix ** 3, 3);
  const after = copy(before);
  applyGate(after, gate, qudits, radix);
  const columns = new Columns(3, radix, 3);
  const data = Float64Array.of(...pack(before), ...pack(before), ...pack(before));
  const block = (index) => unpack(data, index * columns.length, zeros(radix ** 3, 3));
  columns.apply(data, columns.length, data.length, pack(gate), qudits);
  columns.undo(data, columns.length, 2 * columns.length, pack(gate), qudits);
  for (const [i, expected] of [before, before, after].entries())
    expect(squaredGap(block(i), expected)).toBeLessThan(1e-28);
});

test.each([
  ['a unitary', unitaryTarget(3), { name: 'matrix_residuals' }],
  ['a state', stateTarget(3), { name: 'residuals_with_initial_state' }],
  ['a slice', unitaryTarget(3), SLICE],
  ['qutrits', stateTarget(3, 1, 3), { name: 'matrix_residuals' }],
  ['a plug-in', stateTarget(3), { name: 'with_jacobian' }],
  ['a plug-in without a Jacobian', stateTarget(3), { name: 'residuals_only' }],
])('the Jacobian and gradient for %s agree with finite differences', (_name, target, error_func) => {
  const { radix } = target;
  const random = seededRandom(2);
  const table = requireGate(radix === 2 ? 'U3' : 'QUTRIT', radix);
  const elements = [];
  const next = () => elements.reduce((sum, element) => sum + element.count, 0);
  for (const [qudit, gate] of [table, table, { ...table, jacobian: undefined }].entries()) {
    const local = new LocalElement(radix);
    local.reset(qudit, randomUnitary(random, radix), next(), qudit === 1 ? 'off-diagonal' : 'all');
    elements.push(local, new FixedElement([qudit, (qudit + 1) % 3], randomUnitary(random, radix ** 2)));
    elements.push(new GateElement(gate, [qudit], Array.from({ length: gate.parameters }, random), next()));
  }
  const { guide } = createObjective(target, jobFor(target, { error_func }).options, PLUGINS);
  const errorCost = guide.comparison
    ? new PluginCost(guide.comparison, true, guide, 3, radix)
    : new GapCost(guide, 3, radix);
  for (const needs of ['gradient', 'residuals']) {
    const { problem } = new ChartedCircuit(errorCost, elements, needs, () => false);
    const x = new Float64Array(problem.parameters).map(random);
    const nudged = (k) => [1e-5, -1e-5].map((width) => x.with(k, x[k] + width));
    const slopes = x.map((_, k) => (problem.value(nudged(k)[0]) - problem.value(nudged(k)[1])) / 2e-5);
    expect([...problem.gradient(x).gradient]).toEqual([...slopes].map((slope) => expect.closeTo(slope, 7)));
    if (needs === 'gradient') continue;
    const { residuals, jacobian } = problem.jacobian(x);
    expect(dot(residuals, residuals)).toBeCloseTo(problem.value(x), 12);
    const estimate = [...x].flatMap((_, k) => {
      const [ahead, behind] = nudged(k).map(problem.residuals);
      return [...ahead].map((entry, i) => (entry - behind[i]) / 2e-5);
    });
    expect(jacobian).toHaveLength(estimate.length);
    expect(Math.max(...jacobian.map((entry, i) => Math.abs(entry - estimate[i])))).toBeLessThan(1e-8);
  }
});

function setUp(target, options = {}, extensions = PLUGINS) {
  const job = jobFor(target, options);
  const device = createDevice(job.options.gateset, target);
  const objective = createObjective(target, job.options, extensions);
  const fitter = createGeneralFitter(job, device, extensions);
  const on = (...edges) => edges.map(([a, b]) => device.links.findIndex((link) => link.a === a && link.b === b));
  const recomputed = (ansatz) => objective.evaluate(ansatzMatrix(device, ansatz, objective.input));
  return { device, fitter, on, recomputed };
}

function expectToConverge(target, options, edges, starts = 1, extensions = PLUGINS) {
  const { device, fitter, on, recomputed } = setUp(target, options, extensions);
  const fit = multistartFit(fitter, device, on(...edges), starts, fitControls());
  expect(fit.settled).toBe(true);
  expect(recomputed(fit.ansatz)).toBeLessThan(1e-10);
  expect(fit.distance).toBeCloseTo(recomputed(fit.ansatz), 13);
  expect(fitter.distance(fit.ansatz)).toBeCloseTo(fit.distance, 13);
}

const pair = (count) => new Array(count).fill([0, 1]);
const TRIANGLE = [
  [0, 1],
  [1, 2],
  [0, 2],
];

describe.each([...SOLVERS.keys()])('the general fitter with %s', (solver) => {
  test.each([1, 2, 3])('fits random two-qubit unitary %d with three CNOTs', (seed) => {
    expectToConverge(unitaryTarget(2, seed), { solver }, pair(3));
  });

  test('fits a state, a slice and a qutrit', () => {
    expectToConverge(stateTarget(2), { solver }, pair(1));
    expectToConverge(unitaryTarget(3), { solver, error_func: SLICE }, TRIANGLE, 3);
    expectToConverge(unitaryTarget(1, 1, 3), { solver }, []);
  });

  test('is free in the phase under a plug-in that is not', () => {
    expectToConverge(stateTarget(2), { solver, error_func: { name: 'with_jacobian' } }, pair(1));
  });

  test('finds the least distance where the goal is out of reach, and gives up sooner when asked only to reach it', () => {
    // The closest product state keeps the larger Schmidt coefficient.
    const target = stateTarget(2);
    target.matrix = { rows: 4, cols: 1, re: Float64Array.of(0.8, 0, 0, 0.6), im: new Float64Array(4) };
    const { device, fitter } = setUp(target, { solver });
    const start = randomAnsatz(device, [], seededRandom(1));
    const [reach, minimise, polish] = ['reach', 'minimise', 'polish'].map((aim) =>
      fitter.fit(start, fitControls({ aim })),
    );
    expect(minimise.distance).toBeCloseTo(0.2, 2);
    expect(polish.distance).toBeCloseTo(0.2, 7);
    expect(reach.settled).toBe(true);
    expect(reach.iterations).toBeLessThanOrEqual(polish.iterations);
  });

  test('repeats itself, leaves its start alone, and goes on after being cut short', () => {
    const { device, fitter, on } = setUp(unitaryTarget(2), { solver });
    const start = randomAnsatz(device, on(...pair(3)), seededRandom(1));
    const before = structuredClone(start);
    const short = fitter.fit(start, fitControls({ maxIterations: 1, goal: 1e-25 }));
    expect(short).toMatchObject({ settled: false, iterations: 1 });
    expect(fitter.fit(short.ansatz, fitControls()).distance).toBeLessThan(1e-10);
    expect(fitter.fit(start, fitControls({ maxIterations: 1, goal: 1e-25 }))).toEqual(short);
    expect(start).toEqual(before);
  });

  test('has nothing to do when every gate is frozen', () => {
    const { device, fitter } = setUp(unitaryTarget(2), { solver });
    const start = randomAnsatz(device, [], seededRandom(1));
    const fit = fitter.fit(start, fitControls({ frozen: Uint8Array.of(1, 1) }));
    expect(fit).toMatchObject({ ansatz: start, settled: true, distance: expect.closeTo(fitter.distance(start), 14) });
  });
});

describe('the general fitter', () => {
  test('fits a three-qubit state with three CNOTs from every start', () => {
    const { device, fitter, on } = setUp(stateTarget(3));
    const controls = fitControls();
    const fits = Array.from({ length: 100 }, () => multistartFit(fitter, device, on(...TRIANGLE), 1, controls));
    expect(Math.max(...fits.map((fit) => fit.distance))).toBeLessThan(1e-10);
  });

  test('fits from any initial state, on qutrits, and with other entanglers', () => {
    expectToConverge(stateTarget(3, 1, 2, randomUnitary(seededRandom(9), 8, 1)), {}, TRIANGLE);
    expectToConverge(unitaryTarget(2, 1, 3), {}, pair(7), 3);
    const { gateset } = jobFor(unitaryTarget(2)).options;
    expectToConverge(unitaryTarget(2), { gateset: { ...gateset, two_qudit: [{ name: 'ISWAP', weight: 1 }] } }, pair(3));
  });

  test.each([
    { error_func: { name: 'residuals_only' } },
    { error_func: { name: 'with_gradient' }, solver: 'bfgs' },
    { error_func: { name: 'value_only' }, solver: 'cobyla' },
    { error_func: { name: 'with_jacobian' }, eval_func: { name: 'eval_func_from_residuals' } },
    { eval_func: { name: 'matrix_distance' } },
    { eval_func: { name: 'largest' } },
    { eval_func: { name: 'matrix_residuals_slice', columns: [2] } },
    { objective: 'own' },
  ])('meets the goal under %o', (options) => {
    expectToConverge(unitaryTarget(2), options, pair(3));
  });

  test('runs a plug-in solver', () => {
    const solvers = new Map([['restarting', multistart(SOLVERS.get('least_squares'), 4)]]);
    expectToConverge(unitaryTarget(2), { solver: 'restarting' }, pair(3), 1, { ...PLUGINS, solvers });
  });

  test('turns away from the identity about every axis', () => {
    const target = { qudits: 1, radix: 2, matrix: requireGate('RX', 2).matrix([0.3]) };
    const { device, fitter } = setUp(target);
    expect(fitter.fit(bareAnsatz(device, []), fitControls()).distance).toBeLessThan(1e-10);
  });

  test('keeps frozen gates, and then keeps the Z rotations that they cannot absorb', () => {
    const plain = setUp({ qudits: 2, radix: 2, matrix: identity(4) });
    const answer = randomAnsatz(plain.device, plain.on([0, 1]), seededRandom(4));
    const matrix = ansatzMatrix(plain.device, answer);
    const { device, fitter } = setUp({ qudits: 2, radix: 2, matrix });
    const start = bareAnsatz(device, answer.links);
    start.locals.set(answer.locals.subarray(0, 8));
    const fit = fitter.fit(start, fitControls({ frozen: Uint8Array.of(1, 1, 0, 0) }));
    expect(fit.ansatz.locals.subarray(0, 8)).toEqual(answer.locals.subarray(0, 8));
    expect(distance(matrix, ansatzMatrix(device, fit.ansatz))).toBeLessThan(1e-10);
  });
});

test('multistart makes one plain fit for one start, stops at the goal, and else uses every start', () => {
  const { device, fitter, on } = setUp(unitaryTarget(2));
  const controls = fitControls();
  const plain = fitter.fit(randomAnsatz(device, on(...pair(3)), controls.random), controls);
  expect(multistartFit(fitter, device, on(...pair(3)), 1, fitControls())).toEqual({ ...plain, fits: 1 });
  expect(multistartFit(fitter, device, on(...pair(3)), 50, fitControls()).fits).toBe(1);
  const first = bareAnsatz(device, on([0, 1]));
  const many = multistartFit(
    fitter,
    device,
    first.links,
    20,
    fitControls({ frozen: Uint8Array.of(1, 0, 0, 0) }),
    first,
  );
  expect(many.fits).toBe(20);
  expect(many.ansatz.locals.subarray(0, 4)).toEqual(first.locals.subarray(0, 4));
});
