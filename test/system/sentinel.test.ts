import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePorts, ReplicatedRedis, startSentinel } from '../../scripts/chaos/replicated-redis.js';
import { freePort } from '../../src/local-redis/server.js';
import { endless, finished, OWNER, quick, reaches, submit } from '../support/compilations.js';
import {
  command,
  makeCertificate,
  openStore,
  serverOptions,
  startServer,
  stopAfterwards,
} from '../support/native-redis.js';
import { startWorkerProcess } from '../support/processes.js';
import { recordingLogger, testEnvironment } from '../support/redis.js';

async function startReplicated() {
  const redis = ReplicatedRedis.on(command, (await serverOptions()).folder, 'secret', await freePorts(3));
  onTestFinished(() => redis.kill());
  await redis.start();
  return redis;
}

/** The port of a sentinel that knows the primary as `main`. */
async function watch({ folder }, address: string, directives: string[] = []) {
  const port = await freePort();
  stopAfterwards(await startSentinel(command, { folder, port }, [...directives, `sentinel monitor main ${address} 2`]));
  return port;
}

test('when the primary dies, what the replica had is finished, and only what it lacked is lost', async () => {
  const redis = await startReplicated();
  const deadFirst = redis.url.replace('@', `@127.0.0.1:${await freePort()},`);
  const env = testEnvironment({ url: `${deadFirst}/2` }, { LOCK_SECONDS: '1', SLICE_SECONDS: '1000' });
  const store = await openStore(env);
  const worker = stopAfterwards(await startWorkerProcess(env));
  const long = await submit(store, endless());
  await reaches(store, long, 'running');
  const queued = await submit(store, quick());
  await redis.cutReplication();
  const idempotency = { key: 'k', fingerprint: 'f' };
  const lost = await submit(store, quick(), { idempotency });
  await redis.failOver();

  await vi.waitFor(() => store.ping(), 30_000);
  await expect(store.read.status(OWNER, lost)).rejects.toMatchObject({ code: 'compilation_not_found' });
  const again = await submit(store, quick(), { idempotency });
  expect((await store.compilations.cancel(OWNER, long)).status).toBe('cancelled');
  for (const id of [queued, again]) expect((await finished(store, id)).stop_reason).toBe('solved');
  expect((await store.fleet()).totals).toMatchObject({ submitted: 3, completed: 2 });
  expect(await worker.stop()).toBe(0);
});

test('a primary that is replaced while alive is left before it is demoted', async () => {
  const redis = await startReplicated();
  const env = testEnvironment(redis);
  const store = await openStore(env);
  stopAfterwards(await startWorkerProcess(env));
  await redis.handOver();
  // The sentinel has spoken; a round trip lets the store hear it.
  const id = await vi.waitFor(() => store.ping().then(() => submit(store, quick())), 30_000);
  expect((await finished(await openStore(env), id)).stop_reason).toBe('solved');
});

test.each([
  ['no password', [], ''],
  ["the primary's user", ['user default off', 'user app on >p@ss/word +@all &*'], ''],
  ["the primary's password alone", ['requirepass p@ss/word'], ''],
  ['a password of their own', ['requirepass an+other'], '?sentinelPassword=an+other'],
])('sentinels may ask for %s', async (_, directives, query) => {
  const options = await serverOptions();
  await startServer(options, ['user app on >p@ss/word ~* &* +@all']);
  const port = await watch(options, `127.0.0.1 ${options.port}`, directives);
  const { logger, messages } = recordingLogger();
  const url = `redis+sentinel://app:p%40ss%2Fword@127.0.0.1:${port}/main${query}`;
  await submit(await openStore(testEnvironment({ url }), logger), quick());
  expect(messages).toEqual([]);
});

test.each([
  ['a name that the sentinels do not know', ':p%40ss%2Fword', 'other', 'No such master with that name'],
  ['a wrong password', ':p%40ss%2Fwords', 'main', 'WRONGPASS'],
])('%s is reported, and the worker still stops when asked', async (_, login, name, reason) => {
  const options = await serverOptions();
  await startServer(options);
  const port = await watch(options, `127.0.0.1 ${options.port}`, ['requirepass p@ss/word']);
  const url = `redis+sentinel://${login}@127.0.0.1:${port}/${name}`;
  const worker = stopAfterwards(await startWorkerProcess(testEnvironment({ url })));
  expect(await worker.line(/cannot be reached/)).toContain(reason);
  expect(await worker.stop()).toBe(0);
  expect(worker.lines.join('\n')).not.toMatch(/p(@|%40)ss/);
});

test('over TLS, a server and a sentinel are each told the name that is asked for', async () => {
  const options = await serverOptions();
  const { certificate, key } = makeCertificate(options.folder, 'DNS:localhost');
  /** As the proxy of a hosted Redis: it serves only those who name their server. */
  async function frontOf(port: number) {
    const front = createServer({ cert: readFileSync(certificate), key: readFileSync(key) }, (near) => {
      if (near.servername !== 'localhost') return near.destroy();
      const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
      near.on('error', () => far.destroy());
      near.pipe(far).pipe(near);
    }).listen(0, '127.0.0.1');
    await once(front, 'listening');
    onTestFinished(() => void front.close());
    return front.address().port;
  }
  await startServer(options);
  const primary = await frontOf(options.port);
  const byName = ['sentinel resolve-hostnames yes', 'sentinel announce-hostnames yes'];
  const sentinel = await frontOf(await watch(options, `localhost ${primary}`, byName));
  const login = ':p%40ss%2Fword';
  const env = testEnvironment({ url: `redis://${login}@127.0.0.1:${options.port}` });
  const store = await openStore(env);
  for (const REDIS_URL of [
    `rediss://${login}@localhost:${primary}`,
    `rediss+sentinel://${login}@localhost:${sentinel}/main`,
  ]) {
    const worker = stopAfterwards(await startWorkerProcess({ ...env, REDIS_URL, NODE_EXTRA_CA_CERTS: certificate }));
    expect(worker.lines.join('\n')).not.toContain('cannot be reached');
    expect((await finished(store, await submit(store, quick()))).stop_reason).toBe('solved');
    await worker.stop();
  }
});
