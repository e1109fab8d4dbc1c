import { isMainThread } from 'node:worker_threads';

export default {
  gatesets: { CZStar: { two_qudit: 'CZ', topology: 'star' } },
  postProcessors: {
    broken() {
      throw new Error('out of order');
    },
  },
  assemblers: {
    /** Too slow for the main thread; elsewhere it tells where it ran. */
    slow(program) {
      while (isMainThread);
      return `${program.gates.length} gates, off the main thread`;
    },
    endless() {
      for (;;);
    },
    greedy() {
      const hoard = [];
      for (;;) hoard.push(Array.from({ length: 10_000 }, (_, i) => i));
    },
    /** Far more than a socket's buffers take. */
    vast: () => 'x'.repeat(20_000_000),
    faulty() {
      throw new TypeError('a secret of the server');
    },
  },
};
