import { pino } from 'pino';
import supertest from 'supertest';
import { startApi } from '../../src/api/server.js';
import { Client } from '../../src/client/client.js';
import { readSettings } from '../../src/settings/settings.js';
import { startWorker } from '../../workers/worker.js';
import { silentLogger, startTestRedis, type TestRedis, testEnvironment } from './redis.js';

interface ServiceOptions {
  /** Variables, over those of `testEnvironment`. */
  env?: Record<string, string>;
  /** A server to share; otherwise the service has its own. */
  redis?: Pick<TestRedis, 'url'>;
  workers?: number;
}

/** The production API on a port of loopback, with real Redis and workers. `logs` collects the API's lines. */
export async function startService({ env, redis: shared, workers: count = 1 }: ServiceOptions = {}) {
  const own = shared ? undefined : await startTestRedis();
  const environment = testEnvironment(shared ?? own, { LOG_LEVEL: 'info', ...env });
  const settings = readSettings(environment);
  const logs = [];
  const [api, ...workers] = await Promise.all([
    startApi(settings, pino({ level: settings.logLevel }, { write: (line) => logs.push(JSON.parse(line)) })),
    ...Array.from({ length: count }, () => startWorker(settings, silentLogger)),
  ]);
  return {
    url: api.url,
    api,
    environment,
    settings,
    logs,
    redis: own,
    http: supertest(api.url),
    client: new Client({ url: api.url, apiKey: settings.apiKeys[0]?.key, retries: 0 }),
    async stop() {
      await Promise.all([api.close(), ...workers.map((worker) => worker.close())]);
      await own?.stop();
    },
  };
}

export type Service = Awaited<ReturnType<typeof startService>>;
