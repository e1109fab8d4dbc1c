import { describe, expect, test } from 'vitest';
import { ansatzMatrix, bareAnsatz, randomAnsatz } from '../../src/ansatz/ansatz.js';
import { ansatzToCircuit, circuitToAnsatz, withRealCores } from '../../src/ansatz/convert.js';
import { createDevice } from '../../src/ansatz/device.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { namedUnitary } from '../../src/circuit/named.js';
import { connectedParts, edgesOf, targetEdges } from '../../src/circuit/topology.js';
import { distance, kron, multiply, toRows } from '../../src/linalg/matrix.js';
import { CZ, product } from '../../src/linalg/paulis.js';
import { dressed, gatesetOf, haar, locals, random } from '../exact/targets.js';

const custom = (matrix) => ({ name: 'own', matrix: toRows(matrix) });
const text = (edges) => edges.map((edge) => edge.join('')).join(' ');

describe('topologies', () => {
  test('have the edges that their names promise', () => {
    const named = ['linear', 'ring', 'star', 'all'];
    expect(named.map((name) => text(edgesOf(name, 4)))).toEqual([
      '01 12 23',
      '01 12 23 30',
      '01 02 03',
      '01 02 03 12 13 23',
    ]);
    expect(named.map((name) => text(edgesOf(name, 2)))).toEqual(['01', '01', '01', '01']);
    expect(named.flatMap((name) => edgesOf(name, 1))).toEqual([]);
  });

  test('count an edge listed both ways once, unless directed', () => {
    const topology = [
      [1, 0],
      [0, 1],
      [1, 0],
    ];
    expect(text(targetEdges({ topology, directed: false }, { qudits: 2 }))).toBe('10');
    expect(text(targetEdges({ topology, directed: true }, { qudits: 2 }))).toBe('10 01');
  });

  test('never lead through a qubit that was set aside', () => {
    const target = { qudits: 3, placement: { declared: 16, active: [2, 3, 9] } };
    const edges = targetEdges({ topology: 'linear', directed: false }, target);
    expect(connectedParts(edges, 3)).toEqual([[0, 1], [2]]);
    expect(text(targetEdges({ topology: 'all', directed: false }, target))).toBe('01 02 12');
  });
});

describe('devices', () => {
  test.each(['CNOT', 'CZ', 'XX', 'ECR', custom(dressed(CZ))])('search with CZ in place of entangler %#', (gate) => {
    const [link] = createDevice(gatesetOf('linear', gate), { qudits: 2 }).links;
    expect(link.isCz).toBe(true);
    expect(distance(CZ, product(kron(...link.after), link.matrix, kron(...link.before)))).toBeLessThan(1e-28);
  });

  test('have both directions only for a qutrit gate that cannot be turned round', () => {
    const count = (gate, directed = false) =>
      createDevice(gatesetOf('linear', gate, { radix: 3, directed }), { qudits: 3 }).links.length;
    expect([count('CSUM'), count('CPI'), count('CPI_PHASE'), count('CPI_PHASE', true)]).toEqual([2, 2, 4, 2]);
  });

  test.each([
    [custom(locals(2)), 2, /product of single-qudit gates/],
    [custom(multiply(locals(2), namedUnitary('swap'))), 2, /SWAP up to single-qudit gates/],
    [custom(namedUnitary('swap', { radix: 3 })), 3, /SWAP up to single-qudit gates/],
    ['SX', 2, /acts on 1 qudit/],
  ])('refuse useless entangler %#', (gate, radix, message) => {
    expect(() => createDevice(gatesetOf('linear', gate, { radix }), { qudits: 2 })).toThrow(message);
  });
});

describe('conversion', () => {
  test.each([
    ['CNOT', {}],
    ['ECR', { single_qudit: 'ZXZXZ' }],
    [['XX', 'SQRT_ISWAP'], {}],
    [custom(haar(2)), {}],
    ['CSUM', { radix: 3 }],
    ['CPI', { radix: 3 }],
    ['CPI_PHASE', { radix: 3 }],
  ])('keeps the matrix, there and back and with gates reversed, for gateset %#', (gates, more) => {
    const gateset = gatesetOf('ring', gates, more);
    const device = createDevice(gateset, { qudits: 3 });
    const ansatz = randomAnsatz(device, [...device.links.keys()], random);
    const matrix = ansatzMatrix(device, ansatz);
    const circuit = ansatzToCircuit(device, ansatz, gateset);
    const real = withRealCores(device, ansatz);
    expect(distance(matrix, circuitMatrix(circuit))).toBeLessThan(1e-24);
    expect(distance(matrix, ansatzMatrix(real.device, real.ansatz))).toBeLessThan(1e-24);
    const reversed = {
      ...circuit,
      gates: circuit.gates.map((gate) => ({ ...gate, qudits: gate.qudits.toReversed() })),
    };
    for (const each of [circuit, reversed]) {
      expect(distance(circuitMatrix(each), ansatzMatrix(device, circuitToAnsatz(device, each)))).toBeLessThan(1e-24);
    }
  });

  test('emits nothing for idle slots, and leaves no trace of the corrections', () => {
    const gateset = gatesetOf();
    const device = createDevice(gateset, { qudits: 3 });
    expect(ansatzToCircuit(device, bareAnsatz(device, []), gateset).gates).toEqual([]);
    const circuit = {
      qudits: 3,
      radix: 2,
      gates: [
        [0, 1],
        [1, 2],
      ].map((qudits) => ({ name: 'CNOT', params: [], qudits })),
    };
    expect(ansatzToCircuit(device, circuitToAnsatz(device, circuit), gateset)).toEqual(circuit);
  });

  test('declines a gate that is off the edges or not in the gateset', () => {
    const device = createDevice(gatesetOf(), { qudits: 3 });
    for (const [name, qudits] of [
      ['CNOT', [0, 2]],
      ['CZ', [0, 1]],
    ]) {
      expect(circuitToAnsatz(device, { qudits: 3, radix: 2, gates: [{ name, params: [], qudits }] })).toBeUndefined();
    }
  });
});
