// Slow is not dead, and dead is noticed.
import { randomBytes } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { toRows } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { useStore } from '../store/fixture.js';
import { openCable } from '../support/cable.js';
import { eventWhere, never, OWNER, quick, submission, submit } from '../support/compilations.js';
import { openStore } from '../support/native-redis.js';
import { recordingLogger } from '../support/redis.js';

const open = useStore();
const unavailable = { code: 'redis_unavailable' };
const long = () => ({ ...quick(), request: 'x'.repeat(400_000) });

/** `slow` goes through the cable, and `store` does not. */
async function throughCable(bytesPerSecond?: number) {
  const opened = await open();
  const cable = await openCable(opened.env.REDIS_URL, bytesPerSecond);
  const { logger, messages } = recordingLogger();
  return { ...opened, cable, messages, slow: await openStore({ ...opened.env, REDIS_URL: cable.url }, logger) };
}

test('at 120 kB/s a 7-qubit job is stored, taken by a worker, and shows a circuit', async () => {
  const { store, slow, cable, workerProcess } = await throughCable(120_000);
  const worker = await workerProcess({ REDIS_URL: cable.url });
  const seven = submission({ matrix: toRows(randomUnitary(seededRandom(1), 128)) }, { compiler: 'search', seed: 1 });
  expect(seven.job.job.length).toBeGreaterThan(300_000);
  const id = await submit(slow, seven);
  await eventWhere(store, id, ({ type }) => type === 'improvement');
  expect((await store.read.status(OWNER, id)).resumes).toBe(0);
  expect(worker.lines.join('\n')).not.toMatch(/cannot be reached|Gave up/);
});

test('40 MB go in and come back whole over a link that takes seconds, and other commands pass the upload', async () => {
  const { slow, messages } = await throughCable(10_000_000);
  const request = randomBytes(20_000_000).toString('hex');
  const submitting = submit(slow, { ...quick(), request });
  expect((await slow.read.counts(OWNER)).queued).toBe(0);
  const [stored] = await slow.read.fields(OWNER, await submitting, ['request']);
  expect(stored === request).toBe(true);
  expect(messages).toEqual([]);
});

test.each(['request', 'reply'])('a connection that dies during a long %s is noticed and logged', async (part) => {
  const { store, slow, cable, messages } = await throughCable(120_000);
  const id = await submit(store, long());
  const earlier = slow.read.status(OWNER, id);
  const transfer = part === 'request' ? submit(slow, long()) : slow.read.fields(OWNER, id, ['request']);
  await earlier;
  cable.set('silent');
  await expect(transfer).rejects.toMatchObject(unavailable);
  expect(messages).toContainEqual(expect.stringContaining('Redis cannot be reached'));
  expect((await vi.waitFor(() => slow.read.counts(OWNER), 30_000)).queued).toBe(1);
});

test('a long request that has lost a piece is refused, not stored short', async () => {
  const { store, slow, client, key } = await throughCable(120_000);
  const refused = expect(submit(slow, long())).rejects.toMatchObject(unavailable);
  await vi.waitFor(async () => client.del(await client.keys(key('upload:*'))), 30_000);
  await refused;
  expect((await store.read.counts(OWNER)).queued).toBe(0);
});

test('a process that was busy for longer than the allowed silence does not blame Redis', async () => {
  const { store } = await open();
  const replies = Promise.all([store.read.counts(OWNER), store.read.counts(OWNER)]);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3500);
  expect(await replies).toMatchObject([{ queued: 0 }, { queued: 0 }]);
});

test('one who waits on a connection that has gone silent is not left waiting', async () => {
  const { store, slow, cable } = await throughCable();
  const id = await submit(store, quick());
  const watching = slow.events.watch(OWNER, id, never);
  await watching.next();
  cable.set('silent');
  await store.compilations.cancel(OWNER, id);
  // Which of the two it is told depends on whether its connection for commands is back by then.
  const told = await watching.next().then(
    ({ value }) => value.status.status,
    ({ code }) => code,
  );
  expect(['cancelled', 'redis_unavailable']).toContain(told);
});
