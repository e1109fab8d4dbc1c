import { once } from 'node:events';
import { get } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startService } from '../support/service.js';
import { callsTo, expectProblem, PLUGIN, QUICK } from './calls.js';

test('a caller who leaves large replies unread gets no more of them, and holds up nobody else', async () => {
  const service = await startService({ env: { PLUGINS: PLUGIN, API_KEYS: 'ada:key-of-ada,bob:key-of-bob' } });
  onTestFinished(() => service.stop());
  const [ada, bob] = await Promise.all(
    ['key-of-ada', 'key-of-bob'].map(async (key) => {
      const headers = { authorization: `Bearer ${key}` };
      const calls = callsTo(service, headers);
      const assembly = `/compilations/${(await calls.compile(QUICK)).id}/assembly`;
      const vast = `${assembly}?language=vast`;
      const unread = async () => (await once(get(service.url + vast, { headers }), 'response'))[0];
      return { calls, assembly, vast, unread };
    }),
  );

  for (const end of ['resume', 'destroy']) {
    const held = await ada.unread();
    expect(held.statusCode).toBe(200);
    expectProblem(await ada.calls.get(ada.vast), 503, 'server_busy', /still being sent/);
    expect((await ada.calls.get(ada.assembly)).status).toBe(200);
    expect((await bob.calls.get(bob.vast)).text).toHaveLength(20_000_000);
    held[end]();
    await vi.waitFor(async () => expect((await ada.calls.get(ada.vast)).status).toBe(200), 30_000);
  }
});
