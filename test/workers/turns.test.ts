import { expect, onTestFinished, test, vi } from 'vitest';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { namedUnitary } from '../../src/circuit/named.js';
import { distance } from '../../src/linalg/matrix.js';
import { preparePostProcessing } from '../../src/request/prepare.js';
import { packJob, packRequest, unpackJob } from '../../src/store/packed-job.js';
import { startWorker } from '../../workers/worker.js';
import { useStore } from '../store/fixture.js';
import {
  endless,
  eventWhere,
  finished,
  never,
  OWNER,
  quick,
  reaches,
  rerun,
  submission,
  submit,
  undisturbedGates,
} from '../support/compilations.js';
import { extensions, PLUGINS } from './misbehaving.js';

const open = useStore();
const toffoli = (options = {}) => submission({ named: 'toffoli' }, { compiler: 'search', seed: 1, ...options });

async function openWithWorker(env = {}) {
  const fixture = await open({ PLUGINS, ...env });
  const worker = await startWorker(fixture.settings);
  onTestFinished(() => worker.close());
  return { ...fixture, worker };
}

const improved = (store, id) =>
  eventWhere(store, id, (event) => event.type === 'improvement' || event.status?.progress.best_weight !== null);

test('a compilation ends with the right circuit, its improvements announced, and only its record and log', async () => {
  const { store, dataKeys, client, key } = await openWithWorker();
  const id = await submit(store, toffoli({ seed: undefined }), { start: false });
  const events = store.events.watch(OWNER, id, never);
  await events.next();
  await store.compilations.run(OWNER, id, rerun);
  const seen = [];
  for await (const event of events) seen.push(event);

  const { result, progress, options, resumes } = await finished(store, id);
  expect(result).toMatchObject({ converged: true, stop_reason: 'solved', weight: 8 });
  expect(distance(namedUnitary('toffoli'), circuitMatrix(result))).toBeLessThan(1e-10);
  expect(progress).toMatchObject({ converged: true, best_weight: 8, best_distance: result.distance });
  expect(options.beams).toBeGreaterThan(0);
  expect(resumes).toBe(0);
  expect(seen.flatMap((event) => event.status?.status ?? [])).toEqual(['queued', 'running', 'completed']);
  expect(seen.flatMap((event) => event.improvement ?? [])).toEqual(result.improvements);
  expect(await client.hexists(key(`c:${id}`), 'checkpoint')).toBe(0);
  await vi.waitFor(async () => {
    expect((await dataKeys()).sort()).toEqual([`c:${id}`, `c:${id}:log`, 'finished', `index:${OWNER}`]);
  }, 30_000);
  expect(await store.fleet()).toMatchObject({ workers: 1, threads: 1, queueAgeSeconds: 0 });
});

test('each verbosity logs more, and 0 nothing', async () => {
  const { store } = await openWithWorker();
  const lengths = [];
  for (const verbosity of [0, 1, 2]) {
    const id = await submit(store, submission({ named: 'swap' }, { compiler: 'search', verbosity }));
    await finished(store, id);
    lengths.push((await store.read.logs(OWNER, id)).lines.length);
  }
  expect(lengths[0]).toBe(0);
  expect(lengths[1]).toBeGreaterThan(0);
  expect(lengths[2]).toBeGreaterThan(lengths[1]);
});

test('the best circuit so far is readable while running and after a cancel, and the search can go on', async () => {
  const { store } = await openWithWorker();
  const id = await submit(store, endless());
  await improved(store, id);
  expect(JSON.parse((await store.read.result(OWNER, id)).result)).toMatchObject({ stop_reason: null, qudits: 4 });
  expect((await store.compilations.cancel(OWNER, id)).status).toBe('cancelled');
  const cancelled = await finished(store, id);
  expect(cancelled.result).toMatchObject({ stop_reason: 'cancelled', converged: false });

  await store.compilations.run(OWNER, id, { ...rerun, timeout: 0.05 });
  const timedOut = await finished(store, id);
  expect(timedOut).toMatchObject({ status: 'completed', stop_reason: 'timeout', resumes: 1 });
  expect(timedOut.result.seconds).toBeGreaterThanOrEqual(cancelled.progress.seconds + 0.05);
  expect(timedOut.result.improvements[0]).toEqual(cancelled.result.improvements[0]);
});

test('a search continued after each timeout ends as one that never stopped', async () => {
  const { store } = await openWithWorker();
  const id = await submit(store, toffoli({ timeout: 0.002 }));
  let compilation = await finished(store, id);
  expect(compilation.stop_reason).toBe('timeout');
  while (compilation.stop_reason === 'timeout') {
    await store.compilations.run(OWNER, id, rerun);
    compilation = await finished(store, id);
  }
  expect(compilation.result.gates).toEqual(await undisturbedGates(toffoli()));
  await expect(store.compilations.run(OWNER, id, rerun)).rejects.toMatchObject({ code: 'not_runnable' });
});

test.each(['reset', 'delete'] as const)('a %s frees the worker and leaves none of its work', async (action) => {
  const { store, client, key } = await openWithWorker({ SLICE_SECONDS: '1000', CHECKPOINT_SECONDS: '0' });
  const id = await submit(store, endless());
  await improved(store, id);
  await store.compilations[action](OWNER, id);
  expect((await finished(store, await submit(store, quick()))).status).toBe('completed');
  expect(await client.keys(key(`c:${id}*`))).toEqual(action === 'reset' ? [key(`c:${id}`)] : []);
  expect(await client.hmget(key(`c:${id}`), 'checkpoint', 'result', 'progress')).toEqual([null, null, null]);
});

test('on one worker, a short compilation passes long ones, which take turns and keep their work', async () => {
  const { store } = await openWithWorker({ SLICE_SECONDS: '0.05' });
  const long = [await submit(store, endless()), await submit(store, endless())];
  await reaches(store, long[0], 'running');
  expect((await finished(store, await submit(store, quick()))).result.weight).toBe(1);
  for (const id of long) {
    const first = await reaches(store, id, 'running', 1);
    const later = await reaches(store, id, 'running', first.status.resumes + 1);
    expect(later.status.progress.fits).toBeGreaterThan(first.status.progress.fits);
  }
});

test('a corrupt checkpoint restarts the search with a warning', async () => {
  const { store, client, key } = await openWithWorker();
  const expected = await undisturbedGates(toffoli());
  const damages = [(text) => text.slice(0, 100), (text) => text.replace('"fits":0', '"fits":7'), () => ''];
  for (const damage of damages) {
    const id = await submit(store, toffoli({ timeout: 0.002, verbosity: 0 }));
    await finished(store, id);
    await client.hset(key(`c:${id}`), 'checkpoint', damage(await client.hget(key(`c:${id}`), 'checkpoint')));
    await store.compilations.run(OWNER, id, { ...rerun, timeout: 100 });
    const { result, warnings } = await finished(store, id);
    expect(result.gates).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining('corrupt')]);
    expect((await store.read.logs(OWNER, id)).lines).toMatchObject([{ verbosity: 0 }]);
  }
});

test('a timeout that comes before lost work is done again keeps the better circuit', async () => {
  const { store, client, key } = await openWithWorker();
  const id = await submit(store, endless());
  await eventWhere(store, id, (event) => (event.improvement?.weight ?? event.status?.progress.best_weight) >= 3);
  await store.compilations.cancel(OWNER, id);
  const before = await finished(store, id);
  await client.hset(key(`c:${id}`), 'checkpoint', 'damaged');
  await client.hset(key(`c:${id}`), 'options', JSON.stringify({ ...before.options, timeout: 1e-6 }));
  await store.compilations.run(OWNER, id, rerun);
  const after = await finished(store, id);
  expect(after).toMatchObject({ status: 'completed', stop_reason: 'timeout' });
  expect(after.result.gates).toEqual(before.result.gates);
  expect(after.progress.best_distance).toBe(before.result.distance);
});

test('an error fails its compilation with the cause, and the worker goes on', async () => {
  const { store, client, key } = await openWithWorker();
  const options = { compiler: 'search', post_processors: ['throwing'] };
  const throwing = await submit(store, submission({ named: 'cnot' }, options, extensions));
  expect(await finished(store, throwing)).toMatchObject({
    status: 'failed',
    error: { code: 'compiler_error', message: expect.stringContaining('out of ideas') },
  });
  const fromTheFuture = await submit(store, quick(), { start: false });
  await client.hset(key(`c:${fromTheFuture}`), 'v', 99);
  await store.compilations.run(OWNER, fromTheFuture, rerun);
  expect((await finished(store, fromTheFuture)).error.message).toContain('format 99');
  expect((await finished(store, await submit(store, quick()))).status).toBe('completed');
});

test('a finished result can be post-processed as a new compilation', async () => {
  const { store } = await openWithWorker();
  const source = await submit(store, toffoli());
  const { result } = await finished(store, source);
  const parent = unpackJob(await store.read.job(OWNER, source));
  const post_processors = ['single_qubit_reduction'];
  const prepared = preparePostProcessing(parent, result, post_processors, {}, { extensions, randomSeed: () => 1 });
  const id = await submit(store, { job: packJob(prepared), request: packRequest({ post_processors }), source });
  const processed = await finished(store, id);
  expect(processed).toMatchObject({ source, result: { converged: true, weight: result.weight } });
  expect(processed.result.gates.length).toBeLessThan(result.gates.length);
});
