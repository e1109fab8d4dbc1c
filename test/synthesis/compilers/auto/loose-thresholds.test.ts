import { describe, expect, it } from 'vitest';
import { finish, jobOf, runOf } from '../../../threads/jobs.js';
import { asTarget, haar } from './targets.js';

const qasm = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; cx q[0],q[1]; h q[1]; cx q[1],q[2];';
const SEEDS = [1, 2, 3, 4, 5, 6];

describe('a loose threshold', () => {
  it.each(['auto', 'search', 'leap'])(
    'that ties with the distance of a short circuit is passed by %s',
    async (compiler) => {
      for (const seed of SEEDS) {
        const options = { compiler, seed, threshold: 0.5, effort: 'low' };
        const result = await finish(runOf(jobOf({ qasm }, options)));
        expect(result).toMatchObject({ converged: true, stop_reason: 'solved' });
      }
    },
  );

  it('is not spent on round angles', async () => {
    for (const seed of SEEDS) {
      const run = runOf(jobOf(asTarget(haar(seed, 4)), { threshold: 0.9 }));
      expect((await finish(run)).distance).toBeLessThan(run.progress().best_distance + 2e-4);
    }
  });
});
