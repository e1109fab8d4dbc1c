import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDevice } from '../../src/ansatz/device.js';
import { namedUnitary } from '../../src/circuit/named.js';
import { exactAnsatz } from '../../src/exact/exact-ansatz.js';
import { phaseRows } from '../../src/linalg/blocks.js';
import { canonicalGate } from '../../src/linalg/kak.js';
import { identity, kron, multiply, scale, toRows } from '../../src/linalg/matrix.js';
import { reorderQudits } from '../../src/linalg/reorder.js';
import {
  clifford,
  diagonal,
  dressed,
  errorOf,
  exactWeight,
  gatesetOf,
  ghz,
  haar,
  haarState,
  locals,
  nudged,
  permutation,
  superposition,
  targetOf,
} from './targets.js';

const TOPOLOGIES = ['all', 'linear', 'ring', 'star'];
const qft = (qudits) => namedUnitary('qft', { qudits });
const toffoli = (qudits) => namedUnitary('toffoli', { qudits });
const custom = (matrix) => ({ name: 'own', matrix: toRows(matrix) });
const weigh = (matrix, topology = 'linear', gates = 'CNOT') =>
  exactWeight(targetOf(matrix), gatesetOf(topology, gates));

describe('two qubits', () => {
  const classes = () => [locals(2), namedUnitary('cnot'), canonicalGate([0.6, 0.3, 0]), namedUnitary('swap'), haar(2)];

  test.each([
    ['CNOT', [0, 1, 2, 3, 3]],
    ['CZ', [0, 1, 2, 3, 3]],
    ['XX', [0, 1, 2, 3, 3]],
    ['ECR', [0, 1, 2, 3, 3]],
    ['ISWAP', [0, 2, 2, 3, 3]],
  ])('take the fewest %s gates, nudged or not', (gate, counts) => {
    for (const change of [(matrix) => matrix, nudged, dressed]) {
      expect(classes().map((matrix) => weigh(change(matrix), 'linear', gate))).toEqual(counts);
    }
  });

  test.each([
    ['SQRT_ISWAP', 'SQRT_ISWAP', [0, 2, 3, 3, 3]],
    ['SQRT_CNOT', 'SQRT_CNOT', [0, 2, 3, 6, 6]],
    ['a general gate', custom(dressed(canonicalGate([0.6, 0.35, 0.1]))), [0, 2, 3, 4, 4]],
    ['a weak gate', custom(canonicalGate([0.05, 0, 0])), [0, 16, 18, 48, 48]],
    ['a gate near SWAP', custom(canonicalGate([0.78, 0.75, 0.7])), [0, 10, 12, 28, 28]],
  ])('are built from %s', (_, gate, ceilings) => {
    for (const [i, matrix] of classes().entries())
      expect(weigh(matrix, 'linear', gate)).toBeLessThanOrEqual(ceilings[i]);
  });

  test('keep a controlled phase of π/2¹⁵', () => {
    expect(weigh(phaseRows([0, 0, 0, Math.PI / 2 ** 15], identity(4)))).toBe(2);
  });

  test('use the entangler that is cheapest for the gate at hand', () => {
    const gates = [
      { name: 'CNOT', weight: 3 },
      { name: 'ISWAP', weight: 2 },
    ];
    expect([namedUnitary('cnot'), haar(2)].map((matrix) => weigh(matrix, 'linear', gates))).toEqual([3, 6]);
  });

  test('get no construction from an entangler that would take thousands of uses', () => {
    const target = targetOf(haar(2));
    const device = createDevice(gatesetOf('linear', custom(canonicalGate([1e-4, 0, 0]))), target);
    expect(exactAnsatz(target, device)).toBeUndefined();
  });
});

describe('qubit unitaries', () => {
  test.each([
    ['random, 3', () => haar(3), [19, 26, 19, 26]],
    ['random, 4', () => haar(4), [95, 149, 132, 142]],
    ['QFT, 4', () => qft(4), [16, 18, 22, 22]],
    ['QFT between single-qubit gates, 5', () => dressed(qft(5)), [26, 40, 44, 48]],
    ['Toffoli, 3', () => toffoli(3), [6, 8, 6, 8]],
    ['Toffoli between single-qubit gates, 4', () => dressed(toffoli(4)), [14, 28, 24, 26]],
    ['diagonal, 4', () => diagonal(4), [14, 28, 24, 26]],
    ['permutation with phases, 4', () => multiply(diagonal(4), permutation(16)), [70, 140, 120, 130]],
    ['Clifford, 5', () => clifford(5), [14, 22, 20, 20]],
    ['identity times a phase, 3', () => scale(identity(8), 0.6, 0.8), [0, 0, 0, 0]],
    ['product, 4', () => kron(haar(2), locals(2)), [3, 3, 3, 3]],
    ['one qubit', () => haar(1), [0, 0, 0, 0]],
  ])('%s, also nudged by 1e-9', (_, make, ceilings) => {
    const matrix = make();
    TOPOLOGIES.forEach((topology, i) => {
      expect(weigh(matrix, topology), topology).toBeLessThanOrEqual(ceilings[i]);
      expect(weigh(nudged(matrix), topology), topology).toBeLessThanOrEqual(ceilings[i]);
    });
  });

  test('six random qubits on a line cost under twice what they do all-to-all', () => {
    expect(weigh(haar(6))).toBeLessThan(1.8 * 1783);
  });

  test('a Clifford on seven qubits takes tens of gates', () => {
    expect(weigh(nudged(clifford(7)))).toBeLessThanOrEqual(48);
  });

  test('iSWAP takes at most two for each CZ', () => {
    expect(weigh(haar(3), 'all', 'ISWAP')).toBeLessThanOrEqual(2 * 19);
  });

  test('factors reach each other through the qubits between', () => {
    const crossed = reorderQudits(kron(haar(2), haar(2)), [0, 2, 1, 3]);
    expect(weigh(crossed, 'all')).toBe(6);
    expect(weigh(crossed)).toBeLessThanOrEqual(12);
    expect(weigh(reorderQudits(kron(namedUnitary('cnot'), haar(1)), [0, 2, 1]))).toBe(4);
  });

  test('separate parts of a topology serve only a target that splits along them', () => {
    const edges = [
      [0, 1],
      [2, 3],
    ];
    expect(weigh(kron(haar(2), haar(2)), edges)).toBe(6);
    const target = targetOf(haar(4));
    expect(exactAnsatz(target, createDevice(gatesetOf(edges), target))).toBeUndefined();
  });
});

describe('qubit states', () => {
  test.each([
    ['random, 2', () => haarState(2), [1, 1, 1, 1]],
    ['random, 3', () => haarState(3), [3, 3, 3, 3]],
    ['random, 4', () => haarState(4), [7, 9, 7, 12]],
    ['random, 5', () => haarState(5), [23, 32, 30, 42]],
    ['GHZ, 7', () => ghz(7), [6, 6, 6, 6]],
    ['GHZ in other bases, 5', () => dressed(ghz(5)), [4, 4, 4, 4]],
    ['W, 5', () => superposition(5, [1, 2, 4, 8, 16]), [7, 7, 7, 7]],
    ['product, 5', () => dressed(superposition(5, [0])), [0, 0, 0, 0]],
  ])('%s, also nudged by 1e-9', (_, make, ceilings) => {
    const state = make();
    TOPOLOGIES.forEach((topology, i) => {
      expect(weigh(state, topology), topology).toBeLessThanOrEqual(ceilings[i]);
      expect(weigh(nudged(state), topology), topology).toBeLessThanOrEqual(ceilings[i]);
    });
  });

  test('start from any initial state, and leave alone what is already right', () => {
    const [kept, from, to] = [haarState(2), haarState(3), haarState(3)];
    expect(exactWeight(targetOf(kron(kept, to), 2, kron(kept, from)), gatesetOf())).toBeLessThanOrEqual(6);
  });
});

test('any degenerate target, nudged by any amount, is met on any tree of directed edges', () => {
  const families = [qft, toffoli, diagonal, clifford, ghz, haarState, (qubits) => permutation(2 ** qubits)];
  const parents = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 2, maxLength: 3 });
  const gates = fc.constantFrom('CNOT', 'ECR', 'ISWAP', 'SQRT_ISWAP');
  const check = (family, tree, gate, exponent) => {
    const edges = tree.map(([parent, up], i) => (up ? [i + 1, parent % (i + 1)] : [parent % (i + 1), i + 1]));
    const target = targetOf(nudged(family(tree.length + 1), 10 ** (-exponent / 2)));
    const device = createDevice(gatesetOf(edges, gate, { directed: true }), target);
    expect(errorOf(target, device, exactAnsatz(target, device))).toBeLessThan(1e-13);
  };
  const property = fc.property(fc.constantFrom(...families), parents, gates, fc.integer({ min: 8, max: 24 }), check);
  fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('qutrits', () => {
  const weighQutrits = (matrix, gate, topology = 'linear') =>
    exactWeight(targetOf(matrix, 3), gatesetOf(topology, gate, { radix: 3 }));

  test.each([
    ['CNOT', 27],
    ['CPI', 27],
    ['CSUM', 81],
    ['CPI_PHASE', 81],
  ])('two are built from %s', (gate, ceiling) => {
    expect(weighQutrits(haar(2, 3), gate)).toBeLessThanOrEqual(ceiling);
    expect(weighQutrits(nudged(permutation(9)), gate)).toBeLessThanOrEqual(ceiling);
  });

  test('three are routed on a line', () => {
    expect(weighQutrits(haar(3, 3), 'CPI', 'all')).toBeLessThanOrEqual(324);
    expect(weighQutrits(haar(3, 3), 'CPI')).toBeLessThanOrEqual(530);
    expect(weighQutrits(haarState(3, 3), 'CSUM')).toBeLessThanOrEqual(170);
  });

  test('a product takes no gates', () => {
    expect(weighQutrits(kron(haar(1, 3), haar(1, 3)), 'CSUM')).toBe(0);
    expect(weighQutrits(kron(haarState(1, 3), haarState(1, 3)), 'CSUM')).toBe(0);
  });
});
