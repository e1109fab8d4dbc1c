import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { distance } from '../../src/linalg/matrix.js';
import { seededRandom } from '../../src/linalg/random.js';
import { ansatzMatrix, randomAnsatz } from '../../src/synthesis/ansatz.js';
import { hasNeedlessRun, shuffled } from '../../src/synthesis/auto/edits.js';
import { sceneOf } from '../../src/synthesis/auto/scenes.js';
import { cutSegments, rewriteSegment, stitch } from '../../src/synthesis/auto/segments.js';
import { cutWindow, fillWindow } from '../../src/synthesis/auto/window.js';
import { Workbench } from '../../src/synthesis/auto/workbench.js';
import { createContext } from '../../src/synthesis/context.js';
import { NO_EXTENSIONS } from '../../src/synthesis/extensions.js';
import { jobOf } from '../threads/jobs.js';

function setUp(seed, length, topology) {
  const context = createContext(jobOf({ named: 'qft', qudits: 4 }, { gateset: { topology } }), NO_EXTENSIONS);
  const newBench = () =>
    new Workbench(sceneOf(context), seededRandom(seed), { fits: 0, work: 0, budget: 3000, stopped: () => false });
  const bench = newBench();
  const { device } = bench;
  const links = [];
  while (links.length < length) {
    const link = bench.below(device.links.length);
    if (!hasNeedlessRun(device, [...links, link])) links.push(link);
  }
  const ansatz = randomAnsatz(device, links, bench.random);
  const expectSame = (other) =>
    expect(distance(ansatzMatrix(device, ansatz), ansatzMatrix(device, other))).toBeLessThan(1e-15);
  return { bench, newBench, device, ansatz, expectSame };
}

describe('cutting a circuit up', () => {
  it('keeps its matrix through a shuffle, and through any window put back as it was', () => {
    const cases = fc.property(fc.nat(), fc.nat(19), fc.integer({ min: 2, max: 4 }), (seed, first, width) => {
      const { bench, device, ansatz, expectSame } = setUp(seed, 20, 'all');
      expectSame(shuffled(bench, ansatz));
      const window = cutWindow(bench, ansatz, first, width, 6);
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
