import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ansatzMatrix, randomAnsatz } from '../../src/ansatz/ansatz.js';
import { createDevice } from '../../src/ansatz/device.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { factorTarget } from '../../src/circuit/factor.js';
import { namedUnitary } from '../../src/circuit/named.js';
import { lowerBound } from '../../src/exact/exact-ansatz.js';
import { applyGate } from '../../src/linalg/apply.js';
import { canonicalGate } from '../../src/linalg/kak.js';
import { distance, identity, kron } from '../../src/linalg/matrix.js';
import { reorderQudits } from '../../src/linalg/reorder.js';
import { basisState, dressed, gatesetOf, ghz, haar, haarState, locals, nudged, random, targetOf } from './targets.js';

const partsOf = (target, tolerance) => factorTarget(target, tolerance).map((part) => part.qudits.join(''));

describe('factorTarget', () => {
  test.each([2, 3])('finds interleaved factors of radix %i through errors of 1e-9', (radix) => {
    const factors = [haar(2, radix), haar(1, radix), haar(1, radix)];
    const target = targetOf(nudged(reorderQudits(factors.reduce(kron), [0, 2, 1, 3], radix)), radix);
    expect(partsOf(target)).toEqual(['02', '1', '3']);
    const rebuilt = identity(radix ** 4);
    for (const part of factorTarget(target)) applyGate(rebuilt, part.target.matrix, part.qudits, radix);
    expect(distance(target.matrix, rebuilt)).toBeLessThan(1e-15);
  });

  test('drops a faint coupling only when the tolerance allows', () => {
    const target = targetOf(canonicalGate([1e-6, 0, 0]));
    expect([partsOf(target), partsOf(target, 1e-11)]).toEqual([['01'], ['0', '1']]);
  });

  test('splits a state only where its initial state splits too', () => {
    const state = kron(haarState(2), kron(haarState(1), haarState(1)));
    expect(partsOf(targetOf(state))).toEqual(['01', '2', '3']);
    expect(partsOf(targetOf(state, 2, kron(basisState(4), ghz(2))))).toEqual(['01', '23']);
  });

  test('gives each factor its own gates of the source', () => {
    const gates = [
      { name: 'CNOT', params: [], qudits: [2, 0] },
      { name: 'SX', params: [], qudits: [1] },
    ];
    const source = { qudits: 3, radix: 2, gates };
    const parts = factorTarget({ ...targetOf(circuitMatrix(source)), source });
    expect(parts.map(({ target }) => target.source.gates.map((gate) => gate.qudits))).toEqual([[[1, 0]], [[0]]]);
    for (const { target } of parts) expect(distance(target.matrix, circuitMatrix(target.source))).toBeLessThan(1e-28);
  });
});

describe('lowerBound', () => {
  function bound(matrix, gateset = gatesetOf(), threshold = 1e-10) {
    const target = targetOf(matrix);
    return lowerBound(target, createDevice(gateset, target), threshold);
  }

  test.each([
    ['CNOT', [0, 1, 2, 3]],
    ['ISWAP', [0, 2, 2, 3]],
    ['SQRT_ISWAP', [0, 2, 2, 3]],
    ['SQRT_CNOT', [0, 2, 3, 6]],
    [{ name: 'CZ', weight: 0.1 }, [0, 0.1, 0.2, 0.3]],
  ])('is exact for two qubits and %o', (gate, weights) => {
    const classes = [locals(2), namedUnitary('cnot'), canonicalGate([0.6, 0.3, 0]), namedUnitary('swap')];
    expect(classes.map((matrix) => bound(nudged(dressed(matrix)), gatesetOf('linear', gate)))).toEqual(weights);
  });

  test('falls as the threshold rises', () => {
    const matrix = canonicalGate([0.5, 0.3, 1e-4]);
    expect([1e-10, 1e-8].map((threshold) => bound(matrix, gatesetOf(), threshold))).toEqual([3, 2]);
  });

  test('counts what must cross each cut', () => {
    expect(['linear', 'ring', 'all'].map((topology) => bound(ghz(5), gatesetOf(topology)))).toEqual([4, 4, 4]);
    expect(bound(haar(4))).toBe(2 + 4 + 2);
    expect(bound(kron(haar(2), locals(2)))).toBe(2);
    expect(bound(locals(3))).toBe(0);
  });

  test('never exceeds the weight of a circuit that is within the threshold', () => {
    const gatesets = fc
      .tuple(
        fc.constantFrom('linear', 'ring', 'star', 'all'),
        fc.constantFrom('CNOT', 'ISWAP', 'SQRT_ISWAP', 'SQRT_CNOT', ['CZ', 'ISWAP']),
      )
      .map((choice) => gatesetOf(...choice));
    const check = (gateset, qudits, picks, kind) => {
      const device = createDevice(gateset, { qudits });
      const ansatz = randomAnsatz(
        device,
        picks.map((pick) => pick % device.links.length),
        random,
      );
      const initial = [undefined, basisState(2 ** qudits), ghz(qudits)][kind];
      const reached = ansatzMatrix(device, ansatz, initial);
      const matrix = nudged(reached, 1e-3);
      const threshold = 1.01 * distance(matrix, reached);
      expect(lowerBound(targetOf(matrix, 2, initial), device, threshold)).toBeLessThanOrEqual(picks.length);
    };
    const picks = fc.array(fc.nat(), { maxLength: 5 });
    fc.assert(fc.property(gatesets, fc.integer({ min: 2, max: 4 }), picks, fc.nat(2), check), {
      seed: 1,
      numRuns: 300,
    });
  });
});
