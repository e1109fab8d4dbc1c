import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ansatzMatrix, randomAnsatz } from '../../../../src/ansatz/ansatz.js';
import { seededRandom } from '../../../../src/base/random.js';
import { NO_EXTENSIONS } from '../../../../src/job/extensions.js';
import { distance } from '../../../../src/linalg/matrix.js';
import { nextStretches, rewriteStretch, stitch } from '../../../../src/synthesis/compilers/auto/stretches.js';
import { subproblemOf } from '../../../../src/synthesis/compilers/auto/subproblems.js';
import { hasNeedlessRun, shuffled } from '../../../../src/synthesis/rewrite/edits.js';
import { LocalSearch } from '../../../../src/synthesis/rewrite/local-search.js';
import { createContext } from '../../../../src/synthesis/stage/context.js';
import { jobOf } from '../../../threads/jobs.js';

function setUp(seed, length, topology) {
  const context = createContext(jobOf({ named: 'qft', qudits: 4 }, { gateset: { topology } }), NO_EXTENSIONS);
  const newSearch = () =>
    new LocalSearch(subproblemOf(context), seededRandom(seed), {
      fits: 0,
      work: 0,
      budget: 3000,
      stopped: () => false,
    });
  const search = newSearch();
  const { device } = search;
  const links = [];
  while (links.length < length) {
    const link = search.below(device.links.length);
    if (!hasNeedlessRun(device, [...links, link])) links.push(link);
  }
  const ansatz = randomAnsatz(device, links, search.random);
  const expectSame = (other) =>
    expect(distance(ansatzMatrix(device, ansatz), ansatzMatrix(device, other))).toBeLessThan(1e-15);
  return { search, newSearch, device, ansatz, expectSame };
}

describe('cutting a circuit up', () => {
  it('keeps its matrix through a shuffle', () => {
    const cases = fc.property(fc.nat(), (seed) => {
      const { search, ansatz, expectSame } = setUp(seed, 20, 'all');
      expectSame(shuffled(search, ansatz));
    });
    fc.assert(cases, { seed: 1, numRuns: 50 });
  });

  it.each([0, 7, 39])(
    'keeps its matrix when neighbouring stretches from link %i on are rewritten at once',
    (cursor) => {
      const { newSearch, device, ansatz, expectSame } = setUp(cursor, 40, 'linear');
      const stretches = nextStretches(device, ansatz, cursor, 5);
      const rewritings = stretches.map((stretch) => rewriteStretch(newSearch(), stretch.ansatz));
      const stitched = stitch(device, { ansatz, weight: 40, distance: 0 }, stretches, rewritings);
      expect(stitched.ansatz.locals).not.toEqual(ansatz.locals);
      expectSame(stitched.ansatz);
    },
  );
});
