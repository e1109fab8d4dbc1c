import { expect, test } from 'vitest';
import { circuitMatrix } from '../../../src/circuit/evaluate.js';
import { requireGate } from '../../../src/circuit/gates/table.js';
import { circuitFitter } from '../../../src/fitting/circuit-fitter.js';
import { structureCircuit } from '../../../src/job/structure.js';
import { distance, fromRows, identity, toRows } from '../../../src/linalg/matrix.js';
import { SOLVERS } from '../../../src/optimisers/registry.js';
import { fitCompiler } from '../../../src/synthesis/compilers/fit.js';
import { jobFor, PLUGINS, stateTarget, unitaryTarget } from '../../fitting/support.js';

const gate = (name, ...qudits) => ({ name, qudits });
const block = (a, b, entangler = gate('CNOT', a, b)) => [entangler, gate('U3', a), gate('U3', b)];
const twoQubit = (entanglers) => [gate('U3', 0), gate('U3', 1), ...new Array(entanglers).fill(block(0, 1)).flat()];
const matrixOf = (name, ...params) => requireGate(name, 2).matrix(params);

/** Drives the stage to its end, passing everything through `carry` as threads and checkpoints would. */
function compile(target, options, extensions = PLUGINS, carry = structuredClone) {
  const context = { job: jobFor(target, options), extensions };
  let state = fitCompiler.start(context, undefined);
  for (;;) {
    const status = fitCompiler.status(state, context);
    if (status.stop) {
      const actual = circuitMatrix(status.best.circuit, extensions.gates, target.initial);
      return { ...status, gates: status.best.circuit.gates, recomputed: distance(target.matrix, actual) };
    }
    const outcomes = fitCompiler
      .propose(state, context)
      .map((task) => fitCompiler.run(carry(task), context, () => false));
    state = carry(fitCompiler.absorb(state, carry(outcomes), context, () => {}));
  }
}

test.each([...SOLVERS.keys()])('%s fits a two-qubit unitary to three CNOTs', (solver) => {
  const result = compile(unitaryTarget(2), { solver, structure: twoQubit(3), beams: 1 });
  expect(result).toMatchObject({ stop: 'solved', best: { weight: 3 } });
  expect(result.recomputed).toBeLessThan(1e-10);
  expect(Math.max(...result.gates.flatMap(({ params }) => params.map(Math.abs)))).toBeLessThanOrEqual(Math.PI);
});

test('finds the angle, and keeps the params that were given', () => {
  const target = { qudits: 1, radix: 2, matrix: matrixOf('RZ', 1.25) };
  const { gates } = compile(target, { structure: [{ ...gate('RZ', 0), params: [7] }, gate('RZ', 0)] });
  expect(gates.map(({ params }) => params)).toEqual([[7], [expect.closeTo(1.25 - 7 + 2 * Math.PI, 6)]]);
});

test("fits a state with a caller's controlled gate, at the gateset's weights", () => {
  const controlled = { name: 'CY', controlled: toRows(matrixOf('RY', Math.PI)), qudits: [1, 0] };
  const { gateset } = jobFor(stateTarget(2)).options;
  const result = compile(stateTarget(2), {
    gateset: { ...gateset, two_qudit: [{ name: 'CNOT', weight: 2.5 }] },
    structure: [...twoQubit(1), gate('IDENTITY', 0, 1), ...block(0, 1, controlled)],
  });
  expect(result.best.weight).toBe(3.5);
  expect(result.recomputed).toBeLessThan(1e-10);
});

test('fits qutrit gates', () => {
  const structure = [gate('QUTRIT', 0), gate('CSUM', 0, 1), gate('QUTRIT', 0), gate('QUTRIT', 1)];
  expect(compile(stateTarget(2, 1, 3), { structure }).recomputed).toBeLessThan(1e-10);
});

test.each(['cobyla', 'least_squares'])('%s fits a plug-in gate that has no Jacobian and no period of 2π', (solver) => {
  const matrix = ([t]) =>
    fromRows([
      [1, 0],
      [0, [Math.cos(t / 5), Math.sin(t / 5)]],
    ]);
  const gates = new Map([['SLOW', { name: 'SLOW', radix: 2, qudits: 1, parameters: 1, matrix }]]);
  const target = { qudits: 1, radix: 2, matrix: matrix([9]) };
  const result = compile(target, { solver, structure: [gate('SLOW', 0)] }, { ...PLUGINS, gates });
  expect(result.gates[0].params[0]).toBeCloseTo(9, 4);
});

test('stalls honestly, after every start, at the least distance that the structure allows', () => {
  const target = { qudits: 2, radix: 2, matrix: matrixOf('CNOT') };
  const result = compile(target, { structure: twoQubit(0), multistart: 20 });
  expect(result).toMatchObject({ stop: 'stalled', fits: 20 });
  expect(result.best.distance).toBeCloseTo(1 - Math.SQRT1_2, 7);
  expect(result.recomputed).toBeCloseTo(result.best.distance, 13);
});

test('only measures a structure without free parameters', () => {
  const target = { qudits: 2, radix: 2, matrix: matrixOf('CNOT') };
  expect(compile(target, { structure: [gate('CNOT', 0, 1)] })).toMatchObject({ stop: 'solved', fits: 1 });
  expect(compile(target, { structure: [] })).toMatchObject({ stop: 'stalled', fits: 1, recomputed: 0.5 });
});

test('fits a thousand gates block by block, the same whether or not its state is saved and loaded', () => {
  const blocks = Array.from({ length: 332 }, (_, i) => block(i % 2, 1 + (i % 2)));
  const options = { structure: [0, 1, 2, 0].map((qudit) => gate('U3', qudit)).concat(...blocks), beams: 1 };
  const job = jobFor(stateTarget(3), options);
  const { circuit, free } = structureCircuit(job, PLUGINS);
  expect(circuitFitter({ job, extensions: PLUGINS }).blocks(circuit, free)).toBe(4);
  const result = compile(stateTarget(3), options);
  expect(result.gates).toHaveLength(1000);
  expect(result.recomputed).toBeLessThan(1e-10);
  expect(compile(stateTarget(3), options, PLUGINS, (data) => data)).toEqual(result);
});

test('goes on in later tasks with a fit that one task cannot finish', () => {
  let calls = 0;
  const bfgs = SOLVERS.get('bfgs');
  const minimise = (problem, start, controls) => {
    calls++;
    return bfgs.minimise(problem, start, { ...controls, maxIterations: 15 });
  };
  const extensions = { ...PLUGINS, solvers: new Map([['brief', { needs: 'gradient', minimise }]]) };
  const result = compile(unitaryTarget(2), { solver: 'brief', structure: twoQubit(3), multistart: 1 }, extensions);
  expect(result.stop).toBe('solved');
  expect(calls).toBeGreaterThan(2);
});

test("reads the caller's qubit numbers when idle qubits were set aside, and refuses what it cannot fit", () => {
  const target = { qudits: 2, radix: 2, matrix: identity(4), placement: { declared: 16, active: [4, 9] } };
  const read = (options) => structureCircuit(jobFor(target, options), PLUGINS);
  expect(read({ structure: [gate('CNOT', 9, 4)] }).circuit.gates[0].qudits).toEqual([1, 0]);
  expect(() => read({ structure: [gate('CNOT', 9, 5)] })).toThrow(/structure\[0\].qudits is \[9, 5\].*4, 9/);
  expect(() => read({ structure: [gate('CNOT', 9, 4)], weight_limit: 0 })).toThrow(/weighs 1/);
});
