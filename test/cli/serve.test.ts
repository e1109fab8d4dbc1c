import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/index.js';
import { scratchFolder } from '../library/scratch.js';
import { expectGone, family, gatewright, servedAt, survivors } from './run.js';

const settings = () => ({ PORT: '0', THREADS: '1', LOG_LEVEL: 'silent', DATA_DIR: scratchFolder() });

test('it compiles for the executable, replaces a dead worker, leaves nothing behind and keeps its results', async () => {
  const env = { ...settings(), API_KEYS: 'ada:secret' };
  const first = gatewright(['serve'], { env });
  const url = await servedAt(first);
  const [worker] = family(first.pid).filter(({ command }) => command.includes('workers/main.js'));
  process.kill(worker.pid, 'SIGKILL');
  await first.prints(/starting another/);

  const remote = (flags, input?) =>
    gatewright(['compile', '--server', url, ...flags], { input, env: { GATEWRIGHT_API_KEY: 'secret' } });
  const { status, stdout, stderr } = await remote(['-', '-l', 'openqasm3', '--normalize'], '[1 1; 1 -1]').ended;
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^OPENQASM 3/)]);

  const endless = remote('--named toffoli --effort max --json'.split(' '));
  await endless.prints(/weight \d+\n/);
  process.kill(endless.pid, 'SIGINT');
  expect(JSON.parse((await endless.ended).stdout)).toMatchObject({ converged: true, stop_reason: 'cancelled' });

  const members = family(first.pid);
  process.kill(-first.pid, 'SIGINT');
  expect((await first.ended).status).toBe(0);
  expect(survivors(members)).toEqual([]);

  const second = gatewright(['serve'], { env });
  const client = new Client({ url: await servedAt(second), apiKey: 'secret' });
  expect(await client.assembly(String(stderr.match(/Submitted as (.*)\./)?.[1]), { language: 'openqasm3' })).toBe(
    stdout,
  );
  const orphans = family(second.pid);
  expect(orphans.length).toBeGreaterThan(2);
  process.kill(second.pid, 'SIGKILL');
  await expectGone(orphans);
});

test('a port that is taken stops it, with all that it had started', async () => {
  const holder = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void holder.close());
  await once(holder, 'listening');
  const PORT = String((holder.address() as AddressInfo).port);
  const { status, stderr } = await gatewright(['serve'], { env: { ...settings(), PORT } }).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining('PORT')]);
});

test.each([
  ['serve', { WORKERS: 'many' }, 'WORKERS'],
  ['api', {}, 'REDIS_URL'],
  ['worker', {}, 'REDIS_URL'],
])('%s with %j names the variable', async (command, env, variable) => {
  const { status, stderr } = await gatewright([command], { env }).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining(variable)]);
});
