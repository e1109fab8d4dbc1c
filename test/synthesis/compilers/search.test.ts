import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/base/random.js';
import { compile } from '../../../src/library/compile.js';
import { toRows } from '../../../src/linalg/matrix.js';
import { randomUnitary } from '../../../src/linalg/random-unitary.js';
import { checkCandidate } from '../../../src/synthesis/check/final-check.js';
import {
  emptyFrontier,
  MAX_FRONTIER_NODES,
  MAX_FRONTIER_NUMBERS,
  popNode,
  pushNode,
} from '../../../src/synthesis/compilers/search/frontier.js';
import { emptySeen, isFourthInARow, markSeen } from '../../../src/synthesis/compilers/search/successors.js';
import { circuitOn, contextFor, gate, haar, runStage, solve, targetOf } from '../support.js';

describe("qsearch's published counts, best of three seeds", () => {
  // qsearch's own runs are often one over on the last two.
  const counts = [
    ['toffoli', 8, 6],
    ['fredkin', 8, 7],
    ['peres', 7, 6],
    ['logical_or', 8, 6],
    ['qft', 7 + 1, 6 + 1],
    ['hhl', 3 + 1, 3 + 1],
  ];
  test.each(counts)('%s: at most %i on a line and %i on a ring', (named, line, ring) => {
    const target = named === 'qft' ? { named, qudits: 3 } : { named };
    const least = (gateset) => Math.min(...[1, 2, 3].map((seed) => solve(target, { gateset, seed }).weight));
    expect(least('QubitCNOTLinear')).toBeLessThanOrEqual(line);
    expect(least('QubitCNOTRing')).toBeLessThanOrEqual(ring);
  });
});

describe('known gate counts', () => {
  test.each(['CNOT', 'CZ', 'ISWAP', 'XX'])('a random two-qubit unitary takes exactly three %s', async (name) => {
    for (const seed of [1, 2, 3]) {
      const result = await compile(haar(4, seed), { compiler: 'search', gateset: { two_qudit: name }, seed });
      expect(result).toMatchObject({ converged: true, stop_reason: 'solved', weight: 3, gate_counts: { [name]: 3 } });
    }
  });

  test('a random three-qubit state takes three CNOTs', async () => {
    const state = toRows(randomUnitary(seededRandom(5), 8, 1)).flat();
    expect(await compile({ state }, { compiler: 'search', seed: 1 })).toMatchObject({ converged: true, weight: 3 });
  });

  test.each(['QutritCPIPhaseLinear', 'QutritCNOTLinear'])('CSUM compiles with %s', (gateset) => {
    expect(solve(targetOf(circuitOn(2, [gate('CSUM', [0, 1])], 3)), { gateset }).weight).toBeLessThanOrEqual(5);
  });

  test.each([
    [{ named: 'identity', qudits: 3 }, 0],
    [haar(2, 1), 0],
    [{ named: 'cnot' }, 1],
    [{ named: 'swap' }, 3],
  ])('degenerate target %#', (target, weight) => {
    expect(solve(target).weight).toBe(weight);
  });
});

describe('the order of the queue', () => {
  const ring = { gateset: 'QubitCNOTRing' };

  test('breadth-first fits no structure before all lighter ones, and so finds the lightest', () => {
    const context = contextFor({ named: 'peres' }, { ...ring, search_type: 'breadth', beams: 1 });
    const lengths = [];
    const onBatch = (tasks) => lengths.push(...tasks.map((task) => task.ansatz.links.length));
    expect(runStage('search', context, undefined, { onBatch }).best.weight).toBe(5);
    expect(lengths).toEqual(lengths.toSorted((a, b) => a - b));
  });

  test('greedy takes fewer fits than breadth-first, and coefficients can spell either', () => {
    const run = (options) => runStage('search', contextFor({ named: 'qft', qudits: 3 }, { ...ring, ...options }));
    const greedy = run({ search_type: 'greedy' });
    expect(greedy.stop).toBe('solved');
    expect(greedy.fits).toBeLessThan(run({ search_type: 'breadth' }).fits);
    expect(run({ heuristic: { distance: 2, weight: 0 } })).toEqual(greedy);
  });

  test("a plug-in's heuristic orders it, and one that gives NaN does no harm", () => {
    const heuristics = new Map([
      ['lightest', ({ weight }) => weight],
      ['broken', () => Number.NaN],
    ]);
    const run = (options) => runStage('search', contextFor({ named: 'hhl' }, options, { heuristics }));
    expect(run({ heuristic: 'lightest' })).toEqual(run({ search_type: 'breadth' }));
    expect(run({ heuristic: 'broken' }).stop).toBe('solved');
  });

  test('beams is how many nodes a batch expands', () => {
    const widest = (beams) => {
      let most = 0;
      const onBatch = (tasks) => {
        most = Math.max(most, tasks.length);
      };
      runStage('search', contextFor({ named: 'peres' }, { ...ring, beams }), undefined, { onBatch });
      return most;
    };
    expect([widest(1), widest(5)]).toEqual([3, 15]);
  });

  test('the seed decides the circuit', () => {
    const gates = (seed) => solve({ named: 'hhl' }, { seed }).gates;
    expect(gates(4)).toEqual(gates(4));
    expect(gates(4)).not.toEqual(gates(5));
  });
});

describe('weights and limits', () => {
  const two_qudit = [
    { name: 'CNOT', weight: 3 },
    { name: 'SQRT_CNOT', weight: 1 },
  ];

  test('the lightest converged circuit wins, though a heavier one converges first', () => {
    const result = solve({ named: 'cnot' }, { gateset: { two_qudit } });
    expect(result).toMatchObject({ weight: 2, gate_counts: { SQRT_CNOT: 2 } });
  });

  test('goal_weight stops at the first circuit that is light enough', () => {
    expect(solve({ named: 'cnot' }, { gateset: { two_qudit }, goal_weight: 3 }).weight).toBe(3);
  });

  test.each(['search', 'leap'])('%s tries nothing over weight_limit, and returns the closest circuit', (compiler) => {
    const context = contextFor({ named: 'swap' }, { compiler, weight_limit: 2 });
    const onBatch = (tasks) => expect(tasks.every((task) => task.ansatz.links.length <= 2)).toBe(true);
    const { best, stop } = runStage(compiler, context, undefined, { onBatch });
    expect(stop).toBe('weight_limit');
    const result = checkCandidate(best, context);
    expect(result).toMatchObject({ converged: false, weight: 2 });
    expect(result.distance).toBeCloseTo(1 - Math.SQRT1_2, 2);
  });

  test('a loose threshold admits a lighter circuit', () => {
    const context = contextFor({ named: 'swap' }, { threshold: 0.3 });
    expect(checkCandidate(runStage('search', context).best, context)).toMatchObject({ converged: true, weight: 2 });
  });

  test('a threshold that no circuit meets ends as stalled', () => {
    const context = contextFor(haar(4, 1), { threshold: 1e-60 });
    const { best, stop } = runStage('search', context);
    expect(stop).toBe('stalled');
    expect(checkCandidate(best, context)).toMatchObject({ converged: false, weight: 3 });
  });
});

describe('structures that are skipped', () => {
  // On a line of four, links 0 and 2 are disjoint.
  const { device } = contextFor({ named: 'qft', qudits: 4 });

  test.each([
    [[0, 0, 0], 2, false],
    [[0, 0, 0, 0], 3, true],
    [[0, 2, 0, 0, 2, 0], 5, true],
    [[0, 0, 0, 0], 1, true],
    [[0, 1, 0, 0, 0], 4, false],
  ])('in %j, link %i is a fourth in a row: %s', (links, position, expected) => {
    expect(isFourthInARow(device, links, position)).toBe(expected);
  });

  test('a structure is new unless swapping disjoint neighbours makes it an old one', () => {
    const links = fc.array(fc.integer({ min: 0, max: 2 }), { maxLength: 5 });
    const normalForm = (word) => {
      let text = word.join('');
      while (text.includes('20')) text = text.replace('20', '02');
      return text;
    };
    const property = fc.property(
      links.chain((word) => fc.tuple(fc.constant(word), fc.shuffledSubarray(word, { minLength: word.length }))),
      ([a, b]) => {
        const seen = emptySeen(device);
        expect(markSeen(seen, device, a)).toBe(true);
        expect(markSeen(seen, device, b)).toBe(normalForm(a) !== normalForm(b));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('the frontier', () => {
  test.each([
    [4, MAX_FRONTIER_NODES],
    [1024, MAX_FRONTIER_NUMBERS / 1024],
  ])('keeps the best nodes of %i numbers, %i of them, the oldest first among equals', (numbers, kept) => {
    const random = seededRandom(1);
    const locals = new Float32Array(numbers);
    const nodes = Array.from({ length: 2 * kept }, (_, i) => ({
      links: [i],
      locals,
      priority: Math.floor(50 * random()),
    }));
    const frontier = emptyFrontier();
    for (const node of nodes) pushNode(frontier, node);
    const popped = Array.from({ length: kept + 1 }, () => popNode(frontier)?.links[0]);
    const expected = nodes.toSorted((a, b) => a.priority - b.priority).slice(0, kept);
    expect(popped).toEqual([...expected.map((node) => node.links[0]), undefined]);
  });
});
