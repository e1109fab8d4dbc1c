// A Redis that is set up otherwise than the service needs.
import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SettingsError } from '../../src/settings/settings.js';
import { NEEDED_COMMANDS } from '../../src/store/redis/permissions.js';
import { Store } from '../../src/store/store.js';
import { startWorker } from '../../workers/worker.js';
import { useStore } from '../store/fixture.js';
import { openCable } from '../support/cable.js';
import { finished, OWNER, quick, submission, submit } from '../support/compilations.js';
import { startProcess } from '../support/processes.js';
import { recordingLogger, silentLogger } from '../support/redis.js';
import { startService } from '../support/service.js';

const open = useStore();

const EVERYTHING = ['~*', '&*', '+@all'];

async function openAsUser(rules: (prefix: string) => string[]) {
  const opened = await open();
  const url = new URL(opened.settings.redisUrl);
  url.username = randomUUID();
  const allow = (...more: string[]) => opened.client.acl('SETUSER', url.username, ...more);
  await allow('on', `>${url.password}`, 'resetchannels', ...rules(opened.key('')));
  return { ...opened, allow, settings: { ...opened.settings, redisUrl: url.href }, url: url.href };
}

async function openStore(settings, logger = silentLogger) {
  const store = await Store.open(settings, logger);
  onTestFinished(() => store.close());
  return store;
}

test.each([
  ['channels', () => ['~*', '+@all'], '&PREFIX*'],
  ["the workers' channels", (prefix) => ['~*', `&${prefix}events:*`, '+@all'], '&PREFIX*'],
  ['keys', () => ['~other:*', '&*', '+@all'], '~PREFIX*'],
  ['scripts', () => [...EVERYTHING, '-@scripting'], '+eval +evalsha'],
  ['three commands', () => [...EVERYTHING, '-zrem', '-xadd', '-subscribe'], '+subscribe +xadd +zrem'],
])('a user without %s is refused at start-up, with the rules that it lacks', async (_, rules, lacking) => {
  const { settings, key, allow, dataKeys } = await openAsUser(rules);
  const wanted = lacking.replace('PREFIX', key(''));
  const error = await Store.open(settings, silentLogger).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SettingsError);
  expect(error.message.split('ACL SETUSER: ')[1]).toBe(wanted);
  expect(await dataKeys()).toEqual([]);
  await allow(...wanted.split(' '));
  await submit(await openStore(settings), quick());
});

test.each(['api', 'worker'])('the %s exits with that message, and without the password', async (role) => {
  const { env, url } = await openAsUser(() => ['~*', '+@all']);
  const started = startProcess('src/cli/main.js', { ...env, REDIS_URL: url, LOG_LEVEL: 'info' }, [role]);
  onTestFinished(() => started.stop('SIGKILL'));
  expect(await started.exited).toBe(1);
  // The log and the message come through two pipes, so either may be last.
  expect(started.lines.join('\n')).toMatch(/REDIS_URL lacks permissions.*: &test-/);
  expect(started.lines.join()).not.toContain(new URL(url).password);
});

test('what start-up checks is enough to share a search, finish it and delete it', async () => {
  const commands = [...NEEDED_COMMANDS, 'info', 'client'].map((name) => `+${name}`);
  const { settings, client, url } = await openAsUser((prefix) => [`~${prefix}*`, `&${prefix}*`, ...commands]);
  const store = await openStore(settings);
  for (const worker of await Promise.all([startWorker(settings), startWorker(settings)])) {
    onTestFinished(() => worker.close());
  }
  const id = await submit(store, submission({ named: 'toffoli' }, { compiler: 'leap', workers: 2, seed: 1 }));
  expect((await finished(store, id)).stop_reason).toBe('solved');
  await store.compilations.delete(OWNER, id);
  expect(JSON.stringify(await client.acl('LOG', 128))).not.toContain(new URL(url).username);
});

test.each([
  ['resetchannels', '&*', /: &test-/],
  ['-hset', '+hset', /: \+hset$/],
  ['-zadd', '+zadd', /: \+zadd$/],
])('after %s on a running service an overwrite changes nothing, and readiness says why', async (taken, given, why) => {
  const { url, allow } = await openAsUser(() => EVERYTHING);
  const service = await startService({ redis: { url }, workers: 0 });
  onTestFinished(service.stop);
  const post = () =>
    service.http.post('/compilations').send({ target: { named: 'cnot' }, name: 'a', handle_existing: 'overwrite' });
  const { id } = (await post().expect(202)).body;
  await allow(taken);
  for (const reply of [await post(), await service.http.get('/readyz')]) {
    expect(reply.body).toMatchObject({ status: 503, code: 'redis_misconfigured', detail: expect.stringMatching(why) });
  }
  expect(service.logs.filter(({ level }) => level >= 50).map(({ msg }) => msg)).toEqual([expect.stringMatching(why)]);
  await allow(given);
  await vi.waitFor(() => service.http.get('/readyz').expect(200), 30_000);
  const { items } = (await service.http.get('/compilations')).body;
  expect(items).toMatchObject([{ id, status: 'queued' }]);
  expect((await service.api.app.store.fleet()).totals.submitted).toBe(1);
});

test('a key of the wrong type stops a change before its first write', async () => {
  const { store, client, key } = await open();
  const id = await submit(store, quick(), { name: 'a', start: false });
  await client.set(key('lanes'), 'text');
  await expect(submit(store, quick(), { name: 'a', handleExisting: 'overwrite' })).rejects.toThrow('WRONGTYPE');
  expect((await store.read.list(OWNER)).items).toMatchObject([{ id, status: 'pending' }]);
});

test('the database in the URL is the one used, and one that Redis lacks stops start-up', async () => {
  const { settings, client, key } = await open({ QUEUE_PREFIX: 'databases' });
  const id = await submit(await openStore({ ...settings, redisUrl: `${settings.redisUrl}/3` }), quick());
  const third = client.duplicate({ db: 3 });
  onTestFinished(() => third.disconnect());
  expect([await client.exists(key(`c:${id}`)), await third.exists(key(`c:${id}`))]).toEqual([0, 1]);
  const lacking = { ...settings, redisUrl: `${settings.redisUrl}/99` };
  await expect(Store.open(lacking, silentLogger)).rejects.toThrow(/REDIS_URL names database 99.*out of range/);
  await expect(startWorker(lacking)).rejects.toThrow('REDIS_URL names database 99');
});

test('if that shows only after start-up, nothing at all goes to database 0', async () => {
  const { settings, client } = await open();
  const cable = await openCable(settings.redisUrl);
  cable.set('cut');
  const late = { ...settings, queuePrefix: 'late', redisUrl: `${cable.url}/99` };
  const store = await openStore(late);
  const { logger, messages } = recordingLogger();
  const worker = await startWorker(late, logger);
  onTestFinished(() => worker.close());
  await client.config('RESETSTAT');
  cable.set('whole');
  // By then each of their six connections has been refused several times.
  await vi.waitFor(async () => expect(await client.info('commandstats')).toMatch(/select:calls=[2-9]\d/), 30_000);
  await expect(submit(store, quick())).rejects.toMatchObject({ code: 'redis_misconfigured' });
  expect(messages.filter((message) => message.includes('database 99'))).toHaveLength(1);
  expect(await client.keys('late:*')).toEqual([]);
});

test.each([
  ['allkeys-lru', [expect.stringMatching(/allkeys-lru.*evict compilations.*noeviction/)]],
  ['volatile-ttl', [expect.stringMatching(/volatile-ttl.*locks.*noeviction/)]],
  ['noeviction', []],
])('maxmemory-policy %s is warned of as it deserves, also where CONFIG is withheld', async (policy, warnings) => {
  const { settings, client } = await openAsUser(() => [...EVERYTHING, '-@dangerous', '+info']);
  await client.config('SET', 'maxmemory-policy', policy);
  onTestFinished(() => client.config('SET', 'maxmemory-policy', 'noeviction'));
  const { logger, messages } = recordingLogger();
  await (await openStore(settings, logger)).ping();
  expect(messages).toEqual(warnings);
});
