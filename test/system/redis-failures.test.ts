// What needs a native Redis: TLS, and a kill that the append-only file must survive.
import { expect, test, vi } from 'vitest';
import { freePort } from '../../src/local-redis/server.js';
import { startLocalRedis } from '../../src/local-redis/start.js';
import { endless, finished, OWNER, quick, reaches, submit } from '../support/compilations.js';
import {
  makeCertificate,
  openStore,
  serverOptions,
  startServer,
  stopAfterwards,
  urlOf,
} from '../support/native-redis.js';
import { startProcess, startWorkerProcess } from '../support/processes.js';
import { testEnvironment } from '../support/redis.js';

test('REDIS_URL carries TLS and a password; a wrong one or an unknown certificate is reported, never logged', async () => {
  const options = await serverOptions();
  const { certificate, key } = makeCertificate(options.folder, 'IP:127.0.0.1');
  const tlsPort = await freePort();
  const tls = [`tls-port ${tlsPort}`, `tls-cert-file ${certificate}`, `tls-key-file ${key}`, 'tls-auth-clients no'];
  await startServer(options, tls);
  const env = testEnvironment({ url: urlOf(options) });
  const REDIS_URL = urlOf({ ...options, port: tlsPort }).replace('redis:', 'rediss:');
  const secure = { ...env, REDIS_URL, NODE_EXTRA_CA_CERTS: certificate, LOG_LEVEL: 'info' };

  const api = stopAfterwards(startProcess('src/cli/main.js', secure, ['api']));
  const worker = stopAfterwards(await startWorkerProcess(secure));
  const [url] = /http:\/\/127.0.0.1:\d+/.exec(await api.line(/Swagger UI/));
  const body = JSON.stringify({ target: { named: 'cnot' } });
  const reply = await fetch(`${url}/compilations`, { method: 'POST', headers: { prefer: 'wait=60' }, body });
  expect((await reply.json()).result).toMatchObject({ converged: true, weight: 1 });

  const distrustful = stopAfterwards(await startWorkerProcess({ ...env, REDIS_URL }));
  expect(await distrustful.line(/cannot be reached/)).toMatch(/self.signed certificate/);
  const mistaken = stopAfterwards(
    await startWorkerProcess({ ...secure, REDIS_URL: REDIS_URL.replace('word', 'words') }),
  );
  expect(await mistaken.line(/cannot be reached/)).toContain('WRONGPASS');
  for (const each of [api, worker, distrustful, mistaken]) {
    expect(await each.stop()).toBe(0);
    expect(each.lines.join('\n')).not.toMatch(/p(@|%40)ss/);
  }
  const refused = await openStore({ ...env, REDIS_URL: env.REDIS_URL.replace('word', 'words') });
  await expect(refused.ping()).rejects.toMatchObject({ code: 'redis_unavailable' });
});

test('after Redis is killed and started again, the same store and worker finish what was accepted', async () => {
  const options = await serverOptions();
  const server = await startServer(options, ['appendfsync always']);
  const env = testEnvironment({ url: urlOf(options) }, { LOCK_SECONDS: '1' });
  const store = await openStore(env);
  stopAfterwards(await startWorkerProcess(env));
  const long = await submit(store, endless({ timeout: 3 }));
  await reaches(store, long, 'running');
  const short = await submit(store, quick());
  process.kill(server.pid, 'SIGKILL');
  await server.ended;
  await expect(store.read.status(OWNER, long)).rejects.toMatchObject({ code: 'redis_unavailable' });

  await startServer(options, []);
  await vi.waitFor(() => store.ping(), 30_000);
  expect((await finished(store, short)).stop_reason).toBe('solved');
  expect((await finished(store, long)).stop_reason).toBe('timeout');
});

test('a native local server ends when its host is killed, and its data stays', async () => {
  const { folder: dataDir } = await serverOptions();
  const first = await startLocalRedis({ dataDir, kind: 'native' });
  const env = testEnvironment(first);
  const store = await openStore(env);
  const id = await submit(store, quick());
  process.kill(first.pid, 'SIGKILL');
  await vi.waitFor(() => expect(store.ping()).rejects.toMatchObject({ code: 'redis_unavailable' }), 30_000);
  const second = stopAfterwards(await startLocalRedis({ dataDir }));
  expect((await (await openStore({ ...env, REDIS_URL: second.url })).read.status(OWNER, id)).status).toBe('queued');
});
