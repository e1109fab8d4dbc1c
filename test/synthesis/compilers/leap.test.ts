import { expect, test } from 'vitest';
import { compile } from '../../../src/library/compile.js';
import { isAboveTrend } from '../../../src/synthesis/compilers/search/leap.js';
import { circuitOn, contextFor, expectSolution, gate, haar, runStage, targetOf } from '../support.js';

/** Trotter steps of the transverse-field Ising chain: 6 CNOTs a step as written, and 12 in all once compressed. */
function isingChain(steps) {
  const step = [
    ...[0, 1, 2, 3].map((qubit) => gate('RX', [qubit], [0.21])),
    ...[0, 1, 2].flatMap((a) => [gate('CNOT', [a, a + 1]), gate('RZ', [a + 1], [0.13]), gate('CNOT', [a, a + 1])]),
  ];
  return targetOf(circuitOn(4, Array.from({ length: steps }, () => step).flat()));
}

test('a point is above the trend only when there is a trend and progress has slowed', () => {
  const history = [0.9, 0.7, 0.5].map((distance, weight) => ({ weight, distance }));
  expect(isAboveTrend(history, { weight: 3, distance: 0.31 })).toBe(true);
  expect(isAboveTrend(history, { weight: 3, distance: 0.29 })).toBe(false);
  expect(isAboveTrend([], { weight: 3, distance: 1 })).toBe(false);
  expect(isAboveTrend([history[0], history[0]], { weight: 3, distance: 1 })).toBe(false);
});

test.each([2, 5])('prefixes are at least min_depth = %i apart, and every later structure keeps them', (min_depth) => {
  const context = contextFor(haar(8, 1), { compiler: 'leap', min_depth });
  let prefixes = 0;
  const later = [];
  const log = (_, message) => {
    if (message.includes('prefix')) prefixes++;
  };
  const onBatch = (tasks) => later.push(...tasks.map(({ ansatz }) => ({ prefixes, links: ansatz.links })));
  const { best } = runStage('leap', context, undefined, { log, onBatch });
  expect(expectSolution(best, context).weight).toBeLessThanOrEqual(16);
  expect(best.boundaries.length).toBeGreaterThan(0);
  best.boundaries.forEach((boundary, i) => {
    expect(boundary - (best.boundaries[i - 1] ?? 0)).toBeGreaterThanOrEqual(min_depth);
    const beginnings = later.filter((task) => task.prefixes > i).map(({ links }) => String(links.slice(0, boundary)));
    expect([...new Set(beginnings)]).toEqual([String(best.ansatz.links.slice(0, boundary))]);
  });
});

test.each([
  ['QFT', { named: 'qft', qudits: 4 }],
  ['an Ising chain', isingChain(22)],
])('with re-optimisation, %s on a line of four takes at most 16 CNOTs', async (_, target) => {
  const result = await compile(target, {
    compiler: 'leap',
    post_processors: ['leap_reoptimize'],
    goal_weight: 16,
    seed: 5,
  });
  expect(result).toMatchObject({ converged: true, stop_reason: 'solved' });
  expect(result.weight).toBeLessThanOrEqual(16);
});
