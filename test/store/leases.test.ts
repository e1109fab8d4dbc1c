import { describe, expect, test } from 'vitest';
import { Lease } from '../../src/store/lease.js';
import { MAX_CRASHES, MAX_LOG_LINES } from '../../src/store/scripts/prelude.js';
import { endless, OWNER, quick, rerun, submit } from '../support/compilations.js';
import { useStore } from './fixture.js';

const open = useStore();
const [small, long] = [quick(), endless()];
const checkpoint = { run: {}, outcomes: [] };
const line = (message: string) => ({ time: '', verbosity: 1 as const, message });
const everything = { workMs: 0, checkpoint, result: { weight: 1 }, log: { lines: [line('late')], dropped: 0 } };

/** A store with a worker that a test drives, and a way to sweep without waiting for the period. */
async function openDriven() {
  const fixture = await open();
  const worker = fixture.manualWorker();
  const sweepNow = async () => {
    await fixture.client.del(fixture.key('swept'));
    await worker.turns.sweep();
  };
  return { ...fixture, worker, sweepNow };
}

describe('fencing', () => {
  test.each(['reset', 'delete', 'overwrite', 'cancel'] as const)(
    'after %s the worker writes nothing',
    async (action) => {
      const { store, worker, client, key } = await openDriven();
      const id = await submit(store, long, { name: 'n' });
      const { lease } = await worker.claim();
      if (action === 'overwrite') await submit(store, long, { name: 'n', handleExisting: 'overwrite' });
      else await store.compilations[action](OWNER, id);
      const snapshot = async () => [await client.keys(key(`c:${id}*`)), await client.hgetall(key(`c:${id}`))];
      const before = await snapshot();
      expect(await lease.save(everything)).toBe('lost');
      expect(await lease.save({ ...everything, status: 'completed' })).toBe('lost');
      expect(await snapshot()).toEqual(before);
      expect((await store.fleet()).counts).toMatchObject({ running: 0, completed: 0 });
    },
  );

  test('a worker whose lock lapsed can neither write nor take the compilation back from its new owner', async () => {
    const { store, worker, sweepNow } = await openDriven();
    const id = await submit(store, long);
    const old = await worker.claim();
    await old.loseLock();
    expect(await old.lease.save(everything)).toBe('lost');
    await sweepNow();
    await worker.turns.addTurn();
    const { lease } = await worker.claim();
    expect(lease).toMatchObject({ id, crashes: 1, resumes: 1 });
    expect(await Lease.claim(worker.connection, old.turn, old.lease.token, 'old')).toBeUndefined();
    expect(await old.lease.save({ ...everything, status: 'failed' })).toBe('lost');
    expect(await lease.save({ ...everything, status: 'completed' })).toBe('completed');
    expect(await lease.save({ ...everything, status: 'completed' })).toBe('lost');
    expect((await store.fleet()).totals).toMatchObject({ completed: 1, failed: 0, recoveries: 1 });
  });

  test('a claim that is repeated, as after a lost reply, gives the same compilation', async () => {
    const { store, worker } = await openDriven();
    const [id] = [await submit(store, long), await submit(store, long)];
    const { lease, turn } = await worker.claim();
    expect(await Lease.claim(worker.connection, turn, lease.token, 'manual')).toMatchObject({ id, crashes: 0 });
  });

  test('a cancel that meets the end of a time slice still ends as cancelled', async () => {
    const { store, worker } = await openDriven();
    const id = await submit(store, long);
    const { lease } = await worker.claim();
    const cancelling = store.compilations.cancel(OWNER, id);
    await store.ping();
    await lease.save({ ...everything, status: 'queued' });
    expect((await cancelling).status).toBe('cancelled');
  });
});

test('a compilation whose turn never reached BullMQ gets one from the sweep', async () => {
  const { store, worker, client, key } = await openDriven();
  const id = await submit(store, small);
  await store.sweep();
  await client.del(key('turns:wait'), key('turns:1'));
  expect((await worker.claim()).lease.id).toBe(id);
});

test.each([
  ['without progress fails', false, 'failed'],
  ['with progress goes on', true, 'queued'],
])('a compilation that loses its workers %s', async (_, advanced, status) => {
  const { store, worker, sweepNow } = await openDriven();
  const id = await submit(store, long);
  for (let crash = 0; crash < (advanced ? 3 : 1) * MAX_CRASHES; crash++) {
    const { lease, end } = await worker.claim();
    await lease.save({ workMs: 0, checkpoint, advanced });
    await end();
    await sweepNow();
  }
  const compilation = await store.read.get(OWNER, id);
  expect(compilation.status).toBe(status);
  expect(compilation.error?.code).toBe(advanced ? undefined : 'worker_crashed');
  if (!advanced) await expect(store.compilations.run(OWNER, id, rerun)).rejects.toMatchObject({ code: 'not_runnable' });
});

test('the log keeps its latest lines and counts the rest', async () => {
  const { store, worker } = await openDriven();
  const id = await submit(store, long);
  const { lease } = await worker.claim();
  const lines = Array.from({ length: MAX_LOG_LINES + 5 }, (_, i) => line(`line\n${i}`));
  await lease.save({ workMs: 0, log: { lines, dropped: 2 } });
  expect(await store.read.logs(OWNER, id)).toEqual({ lines: lines.slice(5), dropped: 7 });
});

describe('the order of turns', () => {
  /** Gives out turns and returns who got them. Those in `unending` go back in line. */
  async function serve(worker, turns: number, unending: string[] = []) {
    const served = [];
    while (served.length < turns) {
      const { lease, end } = await worker.claim();
      const status = unending.includes(lease.id) ? 'queued' : 'completed';
      await lease.save({ workMs: 0, status });
      if (status === 'queued') await worker.turns.addTurn();
      await end();
      served.push(lease.id);
    }
    return served;
  }
  const many = (store, count, what, fields = {}) =>
    Promise.all(Array.from({ length: count }, () => submit(store, what, fields)));

  test('is by priority, and by arrival within one', async () => {
    const { store, worker } = await openDriven();
    const ids = [];
    for (const priority of ['low', 'normal', 'normal', 'high']) ids.push(await submit(store, small, { priority }));
    expect(await serve(worker, 4)).toEqual([ids[3], ids[1], ids[2], ids[0]]);
  });

  test('lets a two-qubit compilation pass a line of long ones, started or not', async () => {
    const { store, worker } = await openDriven();
    const longOnes = await many(store, 30, long);
    await serve(worker, 7, longOnes);
    const id = await submit(store, small);
    expect(await serve(worker, 2, longOnes)).toContain(id);
  });

  test('gives a low priority its share beside high ones that never end', async () => {
    const { store, worker } = await openDriven();
    const high = await many(store, 3, long, { priority: 'high' });
    const low = await submit(store, long, { priority: 'low' });
    const served = await serve(worker, 50, [...high, low]);
    expect(served.filter((id) => id === low)).toHaveLength(3);
  });

  test('lets a long compilation advance through a flood of short ones', async () => {
    const { store, worker } = await openDriven();
    await many(store, 100, small);
    const id = await submit(store, long);
    expect(await serve(worker, 66)).toContain(id);
  });

  test("does not put one owner behind another's backlog", async () => {
    const { store, worker } = await openDriven();
    await many(store, 30, small);
    const id = await submit(store, small, {}, 'bob');
    expect(await serve(worker, 2)).toContain(id);
  });
});
