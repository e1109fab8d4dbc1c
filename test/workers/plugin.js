// Extensions that misbehave on request, to put a worker in the states that tests need.
import { existsSync } from 'node:fs';
import { SOLVERS } from '#dist/src/solvers/registry.js';

const die = () => process.kill(process.pid, 'SIGKILL');

/** Takes time without taking a core. */
const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(process.env.DAWDLE_MS ?? 0));

export default {
  heuristics: {
    dawdling({ distance, weight }) {
      dawdle();
      return 10 * distance + weight;
    },
  },
  solvers: {
    fragile: {
      needs: 'residuals',
      minimise(problem, start, controls) {
        const { DIE_IN_SOLVER, WAIT_FOR_FILE } = process.env;
        if (DIE_IN_SOLVER) die();
        // The root, one gate of three parameters on each of three qubits, is let through: it is a batch of its own.
        while (WAIT_FOR_FILE && problem.parameters > 9 && !existsSync(WAIT_FOR_FILE)) dawdle();
        return SOLVERS.get('least_squares').minimise(problem, start, controls);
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
