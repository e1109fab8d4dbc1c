import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ansatzMatrix, randomAnsatz } from '../../src/ansatz/ansatz.js';
import { randomIndex, seededRandom } from '../../src/base/random.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { distance, toRows } from '../../src/linalg/matrix.js';
import { fromEuler, toLocals } from '../../src/linalg/rotation.js';
import { checkCandidate } from '../../src/synthesis/check/final-check.js';
import { EXACT, fixGauge } from '../../src/synthesis/tidy/gauge.js';
import { tidy } from '../../src/synthesis/tidy/tidy.js';
import { chooseDirections, wiredCircuit, wiringOf } from '../../src/synthesis/tidy/wiring.js';
import {
  candidateFor,
  circuitOn,
  contextFor,
  expectSolution,
  gate,
  haar,
  runStage,
  singles,
  targetOf,
} from './support.js';

/** What `auto` would return, had it found the search's circuit. */
function tidied(target, options = {}) {
  const { best } = runStage('search', contextFor(target, options));
  return checkCandidate(best, contextFor(target, { ...options, compiler: 'auto' }));
}

const anglesOf = (circuit) => circuit.gates.flatMap(({ params }) => params);
const isMultipleOf = (step) => (angle) => angle === step * Math.round(angle / step);

describe('circuits come out as people would write them', () => {
  test.each([1, 2, 3, 4])('Toffoli has at most nine single-qubit gates, all in quarters of π (seed %i)', (seed) => {
    const result = tidied({ named: 'toffoli' }, { gateset: 'QubitCNOTRing', seed });
    expect(result.distance).toBeLessThan(1e-28);
    expect(singles(result).length).toBeLessThanOrEqual(9);
    expect(anglesOf(result).every(isMultipleOf(Math.PI / 4))).toBe(true);
  });

  test.each([
    [{ named: 'identity', qudits: 2 }, {}],
    [{ named: 'cnot' }, { CNOT: 1 }],
    [targetOf(circuitOn(2, [gate('CNOT', [1, 0])])), { CNOT: 1 }],
    [{ named: 'swap' }, { CNOT: 3 }],
  ])('target %# needs no single-qubit gate', (target, counts) => {
    for (const seed of [1, 2, 3]) expect(tidied(target, { seed }).gate_counts).toEqual(counts);
  });

  test('a directed edge is never turned round, though that would save four gates', () => {
    const result = tidied({ named: 'cnot' }, { gateset: { topology: [[1, 0]], directed: true } });
    expect(result.gate_counts).toEqual({ CNOT: 1, U3: 4 });
    expect(result.gates).toContainEqual(gate('CNOT', [1, 0]));
  });

  test('a gate pasted with four decimals gets its exact angles', () => {
    const exact = circuitMatrix(
      circuitOn(2, [gate('RY', [0], [Math.PI / 4]), gate('CNOT', [0, 1]), gate('U1', [1], [Math.PI / 4])]),
    );
    const matrix = toRows(exact).map((row) => row.map((entry) => entry.map((part) => +part.toFixed(4))));
    const result = tidied({ matrix });
    expect(result.converged).toBe(true);
    expect(anglesOf(result).every(isMultipleOf(Math.PI / 4))).toBe(true);
  });
});

describe('tidying never costs precision', () => {
  test.each(['QubitCNOTLinear', 'QubitISwapLinear', 'QubitXXLinear', 'ZXZXZCNOTLinear'])(
    'random gates, %s',
    (gateset) => {
      expect(tidied(haar(4, 3), { gateset }).distance).toBeLessThan(1e-24);
    },
  );

  test.each([1e-3, 1e-5, 1e-7])('an angle that is %d from round stays so', (offset) => {
    const result = tidied(targetOf(circuitOn(2, [gate('RY', [0], [Math.PI / 2 + offset]), gate('CNOT', [0, 1])])));
    expect(result.distance).toBeLessThan(1e-24);
  });

  test('a controlled phase of π/2¹⁵ keeps its two CNOTs at a threshold of 1e-14', () => {
    const angle = Math.PI / 2 ** 15;
    const matrix = [0, 1, 2, 3].map((i) =>
      [0, 1, 2, 3].map((j) => (i !== j ? 0 : i < 3 ? 1 : [Math.cos(angle), Math.sin(angle)])),
    );
    expect(tidied({ matrix }, { threshold: 1e-14 })).toMatchObject({ converged: true, weight: 2 });
  });

  test('an unconverged circuit comes no further off', () => {
    const options = { weight_limit: 3 };
    const { best } = runStage('search', contextFor({ named: 'toffoli' }, options));
    expect(tidied({ named: 'toffoli' }, options).distance).toBeLessThan(
      checkCandidate(best, contextFor({ named: 'toffoli' }, options)).distance + 1e-12,
    );
  });

  test('a circuit too long to fit is tidied without a fit', () => {
    const { device } = contextFor({ named: 'toffoli' });
    const random = seededRandom(1);
    const ansatz = randomAnsatz(
      device,
      Array.from({ length: 400 }, () => randomIndex(random, 2)),
      random,
    );
    const context = contextFor({ matrix: toRows(ansatzMatrix(device, ansatz)) }, { compiler: 'auto' });
    const withoutFitter = { ...context, fitter: undefined };
    expect(expectSolution({ ansatz, weight: 400, distance: 0 }, withoutFitter).distance).toBeLessThan(1e-24);
  });

  test('a circuit never gains gates', () => {
    const gates = [
      gate('CNOT', [0, 1]),
      gate('SX', [0]),
      gate('CNOT', [0, 1]),
      gate('RZ', [1], [0.3]),
      gate('CNOT', [1, 0]),
    ];
    const circuit = circuitOn(2, gates);
    const context = contextFor(targetOf(circuit), { compiler: 'auto', gateset: 'ZXZXZCNOTLinear' });
    expect(tidy(candidateFor(circuit, context), context).gates.length).toBeLessThanOrEqual(gates.length);
  });
});

test.each(['CNOT', 'ECR', ['XX', 'ISWAP']].map((names) => [names]))(
  'fixing the gauge keeps the matrix, with %j',
  (two_qudit) => {
    const { device, job } = contextFor({ named: 'toffoli' }, { gateset: { two_qudit, topology: 'ring' } });
    const angle = fc.oneof(
      { weight: 5, arbitrary: fc.integer({ min: 0, max: 3 }).map((quarters) => (quarters * Math.PI) / 2) },
      { weight: 1, arbitrary: fc.double({ min: -3, max: 3, noNaN: true }) },
    );
    const slots = fc.array(fc.record({ first: angle, tilt: angle, last: angle }).map(fromEuler), {
      minLength: 15,
      maxLength: 15,
    });
    const structure = fc.array(fc.nat(device.links.length - 1), { minLength: 6, maxLength: 6 });
    const property = fc.property(structure, slots, (links, original) => {
      const rotations = [...original];
      const wiring = wiringOf(device, links);
      chooseDirections(wiring, rotations);
      fixGauge(wiring, rotations, EXACT);
      const shown = circuitMatrix(wiredCircuit(device, wiring, rotations, job.options.gateset));
      expect(distance(shown, ansatzMatrix(device, { links, locals: toLocals(original) }))).toBeLessThan(1e-22);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  },
);
