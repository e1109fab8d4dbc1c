import { expect, test } from 'vitest';
import { NO_EXTENSIONS as extensions } from '../../src/job/extensions.js';
import { unpackJob } from '../../src/store/packed-job.js';
import { inlineRunner } from '../../src/synthesis/driver/tasks.js';
import { ChunkedRunner } from '../../workers/chunked-runner.js';
import { Turn } from '../../workers/turn.js';
import { useStore } from '../store/fixture.js';
import { finished, never, submission, submit, undisturbedGates } from '../support/compilations.js';
import { silentLogger } from '../support/redis.js';

const open = useStore();

test('a wide batch can be set aside part-way, and no task of it runs twice', async () => {
  const { store, settings, manualWorker } = await open();
  const worker = manualWorker();
  const wide = submission({ named: 'toffoli' }, { search_type: 'breadth', beams: 1024, seed: 1 });
  const id = await submit(store, wide);
  const inline = inlineRunner(unpackJob(wide.job), extensions);
  const ran = [];
  let setAsideWithOutcomes = 0;

  // Every turn is stopped once it has run one batch or chunk.
  for (let status = 'queued'; status === 'queued'; await worker.turns.addTurn()) {
    const { lease, end } = await worker.claim();
    if (lease.checkpoint()?.outcomes.length) setAsideWithOutcomes++;
    const run = async (tasks, signal) => {
      if (signal?.aborted) return undefined;
      const outcomes = await inline.run(tasks);
      ran.push(...tasks.filter(({ stage }) => stage === 'search').map(({ input }) => JSON.stringify(input)));
      turn.interrupt();
      return outcomes;
    };
    const openRunner = () => ({ run, close() {} });
    const turn = new Turn(lease, { settings, extensions, closing: never, openRunner }, silentLogger);
    status = await turn.take();
    await end();
  }
  expect(setAsideWithOutcomes).toBeGreaterThan(1);
  expect(new Set(ran).size).toBe(ran.length);
  expect((await finished(store, id)).result.gates).toEqual(await undisturbedGates(wide));
});

test('a narrow batch runs in chunks too, no wider at first than twice the threads', async () => {
  const widths = [];
  const run = async (tasks) => {
    widths.push(tasks.length);
    return tasks;
  };
  const runner = new ChunkedRunner({ run, close() {} }, 2);
  const tasks = Array.from({ length: 8 }, (_, input) => ({ stage: 'search', input }));
  expect(await runner.run(tasks)).toEqual(tasks);
  expect(widths[0]).toBe(4);
});
