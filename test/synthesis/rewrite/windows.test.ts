import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ansatzMatrix, randomAnsatz } from '../../../src/ansatz/ansatz.js';
import { seededRandom } from '../../../src/base/random.js';
import { NO_EXTENSIONS } from '../../../src/job/extensions.js';
import { distance } from '../../../src/linalg/matrix.js';
import { subproblemOf } from '../../../src/synthesis/compilers/auto/subproblems.js';
import { hasNeedlessRun, shuffled } from '../../../src/synthesis/rewrite/edits.js';
import { LocalSearch } from '../../../src/synthesis/rewrite/local-search.js';
import { cutSegments, rewriteSegment, stitch } from '../../../src/synthesis/rewrite/segments.js';
import { cutWindow, fillWindow } from '../../../src/synthesis/rewrite/window.js';
import { createContext } from '../../../src/synthesis/stage/context.js';
import { jobOf } from '../../threads/jobs.js';

function setUp(seed, length, topology) {
  const context = createContext(jobOf({ named: 'qft', qudits: 4 }, { gateset: { topology } }), NO_EXTENSIONS);
  const newBench = () =>
    new LocalSearch(subproblemOf(context), seededRandom(seed), {
      fits: 0,
      work: 0,
      budget: 3000,
      stopped: () => false,
    });
  const search = newBench();
  const { device } = search;
  const links = [];
  while (links.length < length) {
    const link = search.below(device.links.length);
    if (!hasNeedlessRun(device, [...links, link])) links.push(link);
  }
  const ansatz = randomAnsatz(device, links, search.random);
  const expectSame = (other) =>
    expect(distance(ansatzMatrix(device, ansatz), ansatzMatrix(device, other))).toBeLessThan(1e-15);
  return { search, newBench, device, ansatz, expectSame };
}

describe('cutting a circuit up', () => {
  it('keeps its matrix through a shuffle, and through any window put back as it was', () => {
    const cases = fc.property(fc.nat(), fc.nat(19), fc.integer({ min: 2, max: 4 }), (seed, first, width) => {
      const { search, device, ansatz, expectSame } = setUp(seed, 20, 'all');
      expectSame(shuffled(search, ansatz));
      const window = cutWindow(search, ansatz, first, width, 6);
      expect(window.inside.links.length).toBeGreaterThan(0);
      expectSame(fillWindow(device, ansatz, window, window.inside));
    });
    fc.assert(cases, { seed: 1, numRuns: 50 });
  });

  it.each([0, 7, 39])(
    'keeps its matrix when neighbouring stretches from link %i on are rewritten at once',
    (cursor) => {
      const { newBench, device, ansatz, expectSame } = setUp(cursor, 40, 'linear');
      const segments = cutSegments(device, ansatz, cursor, 5);
      const rewritings = segments.map((segment) => rewriteSegment(newBench(), segment.ansatz));
      const stitched = stitch(device, { ansatz, weight: 40, distance: 0 }, segments, rewritings);
      expect(stitched.ansatz.locals).not.toEqual(ansatz.locals);
      expectSame(stitched.ansatz);
    },
  );
});
