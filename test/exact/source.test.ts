import { describe, expect, test } from 'vitest';
import { ansatzMatrix, bareAnsatz, randomAnsatz } from '../../src/ansatz/ansatz.js';
import { ansatzToCircuit } from '../../src/ansatz/convert.js';
import { createDevice } from '../../src/ansatz/device.js';
import { randomIndex } from '../../src/base/random.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { namedUnitary } from '../../src/circuit/named.js';
import { mergePairs, sourceAnsatz } from '../../src/exact/exact-ansatz.js';
import { distance, toRows } from '../../src/linalg/matrix.js';
import { errorOf, gatesetOf, haar, random, targetOf } from './targets.js';

const gate = (name, qudits, params = []) => ({ name, params, qudits });
const randomLinks = (device, length) => Array.from({ length }, () => randomIndex(random, device.links.length));

function expectSame(from, ansatz, to, other) {
  expect(distance(ansatzMatrix(from, ansatz), ansatzMatrix(to, other))).toBeLessThan(1e-18);
}

describe('mergePairs', () => {
  test.each(['CNOT', 'ISWAP'])('leaves at most three %s gates in a row on a pair', (name) => {
    const device = createDevice(gatesetOf('linear', name), { qudits: 4 });
    const ansatz = randomAnsatz(device, [0, 2, 0, 2, 0, 0, 0, 1, 1, 1, 1, 2], random);
    const merged = mergePairs(device, ansatz);
    expect(merged.links).toEqual([0, 0, 0, 2, 2, 1, 1, 1, 2]);
    expectSame(device, ansatz, device, merged);
  });

  test('cancels gates from the inside outwards, in a circuit of 50,000', () => {
    const device = createDevice(gatesetOf(), { qudits: 3 });
    const zigzag = (length) => Array.from({ length }, (_, i) => i % 2);
    const ansatz = bareAnsatz(device, [...zigzag(49_000), ...zigzag(1000).toReversed()]);
    expect(mergePairs(device, ansatz).links.join('')).toBe(zigzag(48_000).join(''));
  });

  test('returns the ansatz itself when there is nothing to gain', () => {
    const device = createDevice(gatesetOf(), { qudits: 3 });
    const ansatz = randomAnsatz(device, [0, 0, 1, 0], random);
    expect(mergePairs(device, ansatz)).toBe(ansatz);
  });
});

describe('routing', () => {
  function routeOnto(from, ansatz, to) {
    const source = ansatzToCircuit(from, ansatz, gatesetOf('all', from.links[0].name, { radix: from.radix }));
    return sourceAnsatz({ source }, to);
  }

  test.each([
    ['linear', 'CNOT', 60],
    ['star', 'ECR', 45],
    ['ring', 'ISWAP', 80],
  ])('routes twelve all-to-all gates onto a %s of %s', (topology, name, ceiling) => {
    const from = createDevice(gatesetOf('all', 'CZ'), { qudits: 5 });
    const to = createDevice(gatesetOf(topology, name, { directed: true }), { qudits: 5 });
    const ansatz = randomAnsatz(from, randomLinks(from, 12), random);
    const routed = routeOnto(from, ansatz, to);
    expectSame(from, ansatz, to, routed);
    expect(routed.links.length).toBeLessThanOrEqual(ceiling);
  });

  test('routes qutrits', () => {
    const [from, to] = ['all', 'linear'].map((name) =>
      createDevice(gatesetOf(name, 'CSUM', { radix: 3 }), { qudits: 3 }),
    );
    const ansatz = randomAnsatz(from, [0, 1, 2], random);
    const routed = routeOnto(from, ansatz, to);
    expectSame(from, ansatz, to, routed);
    expect(routed.links.length).toBeLessThanOrEqual(9);
  });

  test('declines when no path joins a gate’s qubits', () => {
    const [from, to] = ['all', [[0, 1]]].map((topology) => createDevice(gatesetOf(topology), { qudits: 3 }));
    expect(routeOnto(from, bareAnsatz(from, [1]), to)).toBeUndefined();
  });
});

describe('sourceAnsatz', () => {
  function legalCount(gates, gateset, custom_gates = []) {
    const source = { qudits: 4, radix: 2, gates, custom_gates };
    const target = { ...targetOf(circuitMatrix(source)), source };
    const device = createDevice(gateset, target);
    const ansatz = sourceAnsatz(target, device);
    expect(errorOf(target, device, ansatz)).toBeLessThan(1e-20);
    return ansatz.links.length;
  }

  test('never adds to a circuit that fits, whichever way its gates point', () => {
    const gates = [
      [0, 1],
      [2, 1],
      [1, 0],
      [2, 3],
    ].flatMap((pair) => [gate('RY', [pair[0]], [random()]), gate('CNOT', pair)]);
    expect(legalCount(gates, gatesetOf())).toBe(4);
    expect(legalCount(gates, gatesetOf('linear', 'XX', { directed: true }))).toBe(4);
  });

  test('bridges a distant CNOT', () => {
    expect(legalCount([gate('CNOT', [2, 0])], gatesetOf())).toBe(4);
    expect(legalCount([gate('CNOT', [0, 3]), gate('IDENTITY', [0, 2])], gatesetOf())).toBe(8);
  });

  test('rewrites other gates, on two qubits and on three', () => {
    const custom = Object.entries({
      pair: haar(2),
      exchange: namedUnitary('swap'),
      triple: namedUnitary('toffoli'),
    }).map(([name, matrix]) => ({ name, matrix: toRows(matrix) }));
    const gates = [gate('ISWAP', [3, 0]), gate('exchange', [0, 2]), gate('pair', [1, 3]), gate('triple', [2, 0, 3])];
    expect(legalCount(gates, gatesetOf('all'), custom)).toBe(14);
    expect(legalCount(gates, gatesetOf(), custom)).toBeLessThanOrEqual(40);
  });

  test('does not apply without a source', () => {
    const target = targetOf(haar(2));
    expect(sourceAnsatz(target, createDevice(gatesetOf(), target))).toBeUndefined();
  });
});
