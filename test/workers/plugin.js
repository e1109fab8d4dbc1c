// Extensions that misbehave on request, to put a worker in the states that tests need.
import { existsSync } from 'node:fs';
import { SOLVERS } from '#dist/src/optimisers/registry.js';

const die = () => process.kill(process.pid, 'SIGKILL');

/** Takes time without taking a core. */
const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(process.env.DAWDLE_MS ?? 0));

let rootParameters;

export default {
  heuristics: {
    dawdling({ distance, weight }) {
      dawdle();
      return 10 * distance + weight;
    },
  },
  solvers: {
    fragile: {
      needs: 'gradient',
      minimise(problem, start, controls) {
        const { DIE_IN_SOLVER, WAIT_FOR_FILE } = process.env;
        if (DIE_IN_SOLVER) die();
        // The root of the search is let through: it is a batch of its own, which nobody can help with.
        rootParameters ??= problem.parameters;
        while (WAIT_FOR_FILE && problem.parameters > rootParameters && !existsSync(WAIT_FOR_FILE)) dawdle();
        return SOLVERS.get('bfgs').minimise(problem, start, controls);
      },
    },
  },
  postProcessors: {
    fatal: die,
    throwing() {
      throw new Error('out of ideas');
    },
  },
};
