import { expect, test, vi } from 'vitest';
import { useStore } from '../store/fixture.js';
import { finished, OWNER, submission, submit, undisturbedGates } from '../support/compilations.js';
import { expectLadder, LADDER } from '../support/wide.js';

const open = useStore();
const routed = (options = {}) =>
  submission({ qasm: LADDER }, { seed: 1, beams: 4, effort: 'low', gateset: { topology: 'ring' }, ...options });

let undisturbed: Promise<unknown>;
const expectedGates = () => {
  undisturbed ??= undisturbedGates(routed());
  return undisturbed;
};

test('a worker killed in a wide circuit, and replaced with more threads, gives the same circuit', async () => {
  const { store, workerProcess, client, key } = await open({ LOCK_SECONDS: '1', CHECKPOINT_SECONDS: '0' });
  const worker = await workerProcess({ THREADS: '1' });
  const id = await submit(store, routed());
  await vi.waitUntil(async () => (await store.read.status(OWNER, id)).progress.fits > 0, {
    timeout: 60_000,
    interval: 5,
  });
  await worker.stop('SIGKILL');
  expect(await client.hexists(key(`c:${id}`), 'checkpoint')).toBe(1);
  await workerProcess({ THREADS: '2' });
  const { result, resumes, warnings } = await finished(store, id);
  expect([resumes > 0, warnings]).toEqual([true, []]);
  expectLadder(result);
  expect(result.gates).toEqual(await expectedGates());
});

test('two workers share a wide circuit, and give the same circuit', async () => {
  const { store, workerProcess } = await open();
  const workers = await Promise.all([workerProcess(), workerProcess()]);
  const id = await submit(store, routed({ workers: 2 }));
  expect((await finished(store, id)).result.gates).toEqual(await expectedGates());
  const helped = await Promise.any(workers.map((worker) => worker.line(/Helped/)));
  expect(JSON.parse(helped).compilation_id).toBe(id);
});
