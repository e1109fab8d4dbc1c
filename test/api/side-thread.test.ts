import { afterAll, expect, test } from 'vitest';
import { SideThread, THREAD_LIMITS } from '../../src/api/offload/side-thread.js';
import { OUT_OF_TIME, withinTime } from '../../src/api/offload/time-box.js';
import { PLUGIN } from './calls.js';

const thread = new SideThread([PLUGIN], { ...THREAD_LIMITS, heapMegabytes: 48, waiting: 3 });
afterAll(() => thread.stop());

const never = new AbortController().signal;
const result = JSON.stringify({ qudits: 1, radix: 2, gates: [], global_phase: 0 });
const order = (language) => async () => ({
  name: 'assembly',
  input: { result, language },
  body: { bytes: new Uint8Array() },
});

test('a time box gives the value or the error, and interrupts what overruns', () => {
  expect(withinTime(60_000, () => 7)).toBe(7);
  expect(() => withinTime(60_000, () => JSON.parse('{'))).toThrow(SyntaxError);
  expect(
    withinTime(1, () => {
      for (;;);
    }),
  ).toBe(OUT_OF_TIME);
});

test("owners are served in rotation, and one owner's backlog is bounded", async () => {
  const finished = [];
  const run = (owner) => thread.run(owner, order('slow'), never).then(() => finished.push(owner));
  const accepted = ['ada', 'ada', 'ada', 'ada', 'bob', 'bob'].map(run);
  await expect(run('ada')).rejects.toMatchObject({ status: 503, code: 'server_busy' });
  await Promise.all(accepted);
  expect(finished).toEqual(['ada', 'bob', 'ada', 'bob', 'ada', 'ada']);
});

test('work that exhausts the memory is refused, work that is abandoned is stopped, and the next is served', async () => {
  await expect(thread.run('ada', order('greedy'), never)).rejects.toMatchObject({ status: 422, code: 'too_expensive' });
  const caller = new AbortController();
  const started = async () => {
    setImmediate(() => caller.abort(new Error('gone')));
    return order('endless')();
  };
  await expect(thread.run('ada', started, caller.signal)).rejects.toThrow('gone');
  expect(new TextDecoder().decode(await thread.run('ada', order('slow'), never))).toBe('0 gates, off the main thread');
});

test('work that takes too long is refused', async () => {
  const impatient = new SideThread([PLUGIN], { ...THREAD_LIMITS, workMs: 20 });
  await expect(impatient.run('ada', order('endless'), never)).rejects.toThrow('more than 0.02 seconds');
});
