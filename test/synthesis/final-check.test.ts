import { describe, expect, test } from 'vitest';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { identity, scale, squaredGap, toRows } from '../../src/linalg/matrix.js';
import { checkCandidate } from '../../src/synthesis/check/final-check.js';
import { circuitOn, contextFor, gate, targetOf } from './support.js';

const GOOD = [gate('U3', [0], [0.3, 0.2, 0.1]), gate('CNOT', [0, 1]), gate('CNOT', [1, 2])];
const TARGET = targetOf(circuitOn(3, GOOD));

/** Every candidate claims to be exact and weightless. */
const check = (circuit, context) => checkCandidate({ circuit, weight: 0, distance: 0 }, context);

describe('what a candidate says of itself is not believed', () => {
  test('a right circuit is measured', () => {
    expect(check(circuitOn(3, GOOD), contextFor(TARGET))).toEqual({
      converged: true,
      distance: expect.closeTo(0, 24),
      distance_kind: 'exact',
      layout: 'fixed',
      initial_layout: [0, 1, 2],
      final_layout: [0, 1, 2],
      global_phase: 0,
      qudits: 3,
      radix: 2,
      endianness: 'big',
      weight: 2,
      layers: 3,
      gate_counts: { CNOT: 2, U3: 1 },
      gates: GOOD,
    });
  });

  test.each(['search', 'auto'])('a wrong circuit from %s is unconverged, at its true distance', (compiler) => {
    const result = check(circuitOn(2, []), contextFor({ named: 'swap' }, { compiler }));
    expect(result).toMatchObject({ converged: false, distance: expect.closeTo(0.5, 12) });
  });

  test('eval_func decides convergence, and the distance is δ all the same', () => {
    const circuit = circuitOn(3, [...GOOD, gate('U3', [2], [2e-3, 0, 0])]);
    const judged = (eval_func) => check(circuit, contextFor(TARGET, { eval_func, threshold: 1e-5 }));
    const delta = expect.closeTo(1 - Math.cos(1e-3), 12);
    expect(judged('matrix_distance_squared')).toMatchObject({ converged: true, distance: delta });
    expect(judged('matrix_distance')).toMatchObject({ converged: false, distance: delta });
  });

  test('the target is e^{i·global_phase} times the gates', () => {
    const matrix = scale(circuitMatrix(circuitOn(3, GOOD)), Math.cos(2), Math.sin(2));
    const result = check(circuitOn(3, GOOD), contextFor({ matrix: toRows(matrix) }));
    const phase = result.global_phase;
    expect(squaredGap(scale(circuitMatrix(result), Math.cos(phase), Math.sin(phase)), matrix)).toBeLessThan(1e-24);
  });
});

describe.each(['search', 'auto'])('a circuit from %s that breaks the options is refused', (compiler) => {
  const directed = { gateset: { directed: true } };
  test.each([
    ['is not in the gateset', gate('CZ', [0, 1]), {}],
    ['is not in the gateset', gate('RZ', [0], [1]), {}],
    ['is not a known gate', gate('constructor', [0]), {}],
    ['is not on an edge', gate('CNOT', [0, 2]), {}],
    ['goes against its edge', gate('CNOT', [1, 0]), directed],
    ['over the weight_limit of 2', gate('CNOT', [0, 1]), { weight_limit: 2 }],
    ['needs 3 finite params', gate('U3', [0], [Number.NaN, 0, 0]), {}],
    ['needs 3 finite params', gate('U3', [0], [0, Infinity, 0]), {}],
    ['needs 3 finite params', gate('U3', [0], [0]), {}],
    ['needs 2 different qudits', gate('CNOT', [1, 1]), {}],
    ['needs 2 different qudits', gate('CNOT', [2, 3]), {}],
    ['needs 1 different qudits', gate('U3', [0.5], [0, 0, 0]), {}],
  ])('%s: %j', (message, bad, options) => {
    expect(() => check(circuitOn(3, [...GOOD, bad]), contextFor(TARGET, { ...options, compiler }))).toThrow(message);
  });

  test('another size', () => {
    expect(() => check(circuitOn(4, GOOD), contextFor(TARGET, { compiler }))).toThrow('it has 4 qudits');
  });

  test('an entangler with other parameters', () => {
    const context = contextFor({ named: 'swap' }, { compiler, gateset: 'QutritCPIPhaseLinear' });
    const circuit = circuitOn(2, [gate('CPI_PHASE', [0, 1], [9, 9, 9, 9, 9])], 3);
    expect(() => check(circuit, context)).toThrow('is not in the gateset');
  });

  test("another matrix under a lawful gate's name", () => {
    const circuit = { ...circuitOn(3, GOOD), custom_gates: [{ name: 'CNOT', matrix: toRows(identity(4)) }] };
    expect(() => check(circuit, contextFor(TARGET, { compiler }))).toThrow('is not one that the options define');
  });
});

describe('a result of fit is held to its structure', () => {
  const structure = [
    { name: 'RY', qudits: [0] },
    { name: 'RZ', qudits: [1], params: [0.5] },
    { name: 'CZ', qudits: [0, 2] },
  ];
  const gates = [gate('RY', [0], [1]), gate('RZ', [1], [0.5]), gate('CZ', [0, 2])];
  const context = contextFor(targetOf(circuitOn(3, gates)), { structure });

  test('and not to the gateset or topology', () => {
    expect(check(circuitOn(3, gates), context)).toMatchObject({ converged: true, weight: 1, gates });
  });

  test.each([
    ['is not in the structure', gates.with(1, gate('RZ', [1], [0.6]))],
    ['is not in the structure', gates.with(0, gate('RY', [1], [1]))],
    ['is not in the structure', gates.toReversed()],
    ["it has 2 of the structure's 3 gates", gates.slice(1)],
  ])('%s (case %#)', (message, bad) => {
    expect(() => check(circuitOn(3, bad), context)).toThrow(message);
  });
});

test("the result has the caller's qubit numbers and declarations", () => {
  const qasm = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[12]; creg c[1]; cx q[9], q[8]; measure q[8] -> c[0];';
  const result = check(circuitOn(2, [gate('CNOT', [1, 0])]), contextFor({ qasm }));
  expect(result).toMatchObject({ converged: true, qudits: 12, gates: [gate('CNOT', [9, 8])] });
  expect(result.declarations.measurements).toEqual([{ qubit: 8, bit: 0 }]);
});
