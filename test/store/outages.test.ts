import { expect, onTestFinished, test, vi } from 'vitest';
import { Store } from '../../src/store/store.js';
import { startWorker } from '../../workers/worker.js';
import { openCable } from '../support/cable.js';
import { endless, finished, never, OWNER, quick, reaches, submit } from '../support/compilations.js';
import { silentLogger } from '../support/redis.js';
import { useStore } from './fixture.js';

const open = useStore();
const unavailable = { code: 'redis_unavailable', kind: 'unavailable' };

async function openThrough(settings, cable) {
  const store = await Store.open({ ...settings, redisUrl: cable.url }, silentLogger);
  onTestFinished(() => store.close());
  return store;
}

const recovered = (store) => vi.waitFor(() => store.ping(), 30_000);

test('a store opened while Redis is away says so, and recovers by itself', async () => {
  const { settings } = await open();
  const cable = await openCable(settings.redisUrl);
  cable.set('cut');
  const store = await openThrough(settings, cable);
  await expect(submit(store, quick())).rejects.toMatchObject(unavailable);
  await expect(store.fleet()).rejects.toMatchObject(unavailable);
  cable.set('whole');
  await recovered(store);
  const id = await submit(store, quick());

  const watching = store.events.watch(OWNER, id, never);
  await watching.next();
  cable.set('cut');
  await expect(watching.next()).rejects.toMatchObject(unavailable);
});

test('a connection that has gone silent is given up, and replaced', async () => {
  const { settings } = await open();
  const cable = await openCable(settings.redisUrl);
  const store = await openThrough(settings, cable);
  const id = await submit(store, quick());
  cable.set('silent');
  await expect(store.read.status(OWNER, id)).rejects.toMatchObject(unavailable);
  await recovered(store);
  expect((await store.read.status(OWNER, id)).status).toBe('queued');
});

/** 400 kB, whose pieces divide its characters. */
const LONG_TEXT = 'a𝜓é€'.repeat(40_000);

test('a long request is stored whole, and its pieces are removed', async () => {
  const { store, client, key } = await open();
  const id = await submit(store, { ...quick(), request: LONG_TEXT });
  const [request] = await store.read.fields(OWNER, id, ['request']);
  expect(request === LONG_TEXT).toBe(true);
  expect(await client.keys(key('upload:*'))).toEqual([]);
});

test('a worker rides out the loss of its connections, at start-up and in mid-search', async () => {
  const { store, settings } = await open({ LOCK_SECONDS: '1', SLICE_SECONDS: '0.05' });
  const cable = await openCable(settings.redisUrl);
  cable.set('cut');
  const worker = await startWorker({ ...settings, redisUrl: cable.url });
  onTestFinished(() => worker.close());
  const long = await submit(store, endless());
  cable.set('whole');
  await reaches(store, long, 'running');
  cable.set('cut');
  await reaches(store, long, 'queued');
  const short = await submit(store, quick());
  cable.set('whole');
  expect((await finished(store, short)).status).toBe('completed');
  await reaches(store, long, 'running', 1);
});

test('a full Redis refuses new work whole, still reads, cancels and deletes, and recovers', async () => {
  const { store, client, dataKeys } = await open();
  const id = await submit(store, quick());
  await client.config('SET', 'maxmemory', '1');
  onTestFinished(() => client.config('SET', 'maxmemory', '0'));
  const full = { code: 'redis_full', kind: 'unavailable' };
  await expect(submit(store, quick(), { name: 'n', project: 'p' })).rejects.toMatchObject(full);
  await expect(submit(store, { ...quick(), request: LONG_TEXT })).rejects.toMatchObject(full);
  await expect(store.projects.put(OWNER, 'p', {})).rejects.toMatchObject(full);
  expect((await store.takeRequests('bob', 1, 10)).granted).toBe(1);
  expect((await store.read.list(OWNER)).items).toHaveLength(1);
  expect((await store.compilations.cancel(OWNER, id)).status).toBe('cancelled');
  await store.compilations.delete(OWNER, id);
  expect((await dataKeys()).filter((name) => name !== 'rate:bob')).toEqual([]);
  await client.config('SET', 'maxmemory', '0');
  await submit(store, quick());
  expect((await store.read.counts(OWNER)).queued).toBe(1);
});
