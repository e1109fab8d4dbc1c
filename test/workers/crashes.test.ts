import { expect, test, vi } from 'vitest';
import { MAX_CRASHES } from '../../src/store/scripts/prelude.js';
import { useStore } from '../store/fixture.js';
import {
  endless,
  finished,
  OWNER,
  quick,
  reaches,
  submission,
  submit,
  undisturbedGates,
} from '../support/compilations.js';
import { startProcess } from '../support/processes.js';
import { extensions, PLUGINS } from './misbehaving.js';

const open = useStore();
const nimble = { PLUGINS, LOCK_SECONDS: '1', CHECKPOINT_SECONDS: '0' };
const dawdling = { DAWDLE_MS: '10' };
const search = submission({ named: 'toffoli' }, { heuristic: 'dawdling', seed: 1 }, extensions);

/** Resolves with the fits that have been saved, once they are more than `fits`. */
function advancedPast(store, id, fits) {
  const saved = async () => (await store.read.status(OWNER, id)).progress.fits;
  return vi.waitUntil(async () => ((await saved()) > fits ? saved() : false), { timeout: 60_000, interval: 10 });
}

test('killed twice in mid-search and replaced with other thread counts, a worker gives the same circuit', async () => {
  const { store, workerProcess } = await open(nimble);
  const id = await submit(store, search);
  let fits = 0;
  for (const THREADS of ['1', '3']) {
    const worker = await workerProcess({ THREADS, ...dawdling });
    await advancedPast(store, id, fits + 10);
    await worker.stop('SIGKILL');
    fits = (await store.read.status(OWNER, id)).progress.fits;
  }
  await workerProcess({ THREADS: '2' });
  const { result, resumes } = await finished(store, id);
  expect(resumes).toBeGreaterThanOrEqual(2);
  expect(result.gates).toEqual(await undisturbedGates(search, extensions));
  // A search that had started over would have found its first circuit again.
  const { lines } = await store.read.logs(OWNER, id);
  expect(lines.filter(({ message }) => message.startsWith('Best so far: weight 0'))).toHaveLength(1);
});

test('a frozen worker that wakes after another has finished changes nothing, and works on', async () => {
  const { store, workerProcess } = await open(nimble);
  const frozen = await workerProcess(dawdling);
  const id = await submit(store, search);
  await advancedPast(store, id, 10);
  frozen.child.kill('SIGSTOP');
  const other = await workerProcess();
  const before = await finished(store, id);
  await other.stop();
  frozen.child.kill('SIGCONT');
  expect(JSON.parse(await frozen.line(/Turn ended/))).toMatchObject({ compilation_id: id, status: 'lost' });
  expect(await finished(store, id)).toEqual(before);
  expect((await finished(store, await submit(store, quick()))).status).toBe('completed');
  expect((await store.fleet()).totals.completed).toBe(2);
});

test('SIGTERM checkpoints and hands back, without a lock having to lapse; the health probe follows', async () => {
  const { store, workerProcess, client, key, env } = await open({ LOCK_SECONDS: '3600', CHECKPOINT_SECONDS: '3600' });
  const worker = await workerProcess();
  expect(await startProcess('workers/health.js', env).exited).toBe(0);
  const id = await submit(store, endless());
  const fits = await advancedPast(store, id, 0);
  expect(await worker.stop()).toBe(0);
  expect(await client.hexists(key(`c:${id}`), 'checkpoint')).toBe(1);
  expect(await store.fleet()).toMatchObject({ workers: 0, counts: { queued: 1 }, totals: { recoveries: 0 } });
  expect(await startProcess('workers/health.js', env).exited).toBe(1);

  const next = await workerProcess();
  expect((await reaches(store, id, 'running', 1)).status.progress.fits).toBeGreaterThanOrEqual(fits);
  next.child.disconnect();
  expect(await next.exited).toBe(0);
});

test('a compilation that kills every worker fails with a clear error, and the next one is served', async () => {
  const { store, workerProcess } = await open({ PLUGINS, LOCK_SECONDS: '0.3' });
  const options = { compiler: 'search', post_processors: ['fatal'] };
  const id = await submit(store, submission({ named: 'cnot' }, options, extensions));
  const outcome = finished(store, id);
  let deaths = 0;
  while ((await Promise.race([(await workerProcess()).exited, outcome])) === 'SIGKILL') deaths++;
  expect((await outcome).error).toMatchObject({ code: 'worker_crashed' });
  // The second worker still advances, as far as the fatal step.
  expect(deaths).toBeLessThanOrEqual(MAX_CRASHES + 1);
  expect((await finished(store, await submit(store, quick()))).status).toBe('completed');
});

test.each([
  [{}, 'REDIS_URL'],
  [{ THREADS: 'two' }, 'THREADS'],
  [{ PLUGINS: './absent.js' }, 'PLUGINS'],
])('a worker with the settings %j stops and names %s', async (env, name) => {
  const worker = startProcess('workers/main.js', { THREADS: '1', ...env });
  expect(await worker.exited).toBe(1);
  expect(worker.lines).toEqual([expect.stringContaining(name)]);
});
