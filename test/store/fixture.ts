import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { ManualWorker } from '../../scripts/dump/manual-worker.js';
import { readSettings } from '../../src/settings/settings.js';
import { keyPrefix } from '../../src/store/connection.js';
import { Store } from '../../src/store/store.js';
import { startWorkerProcess } from '../support/processes.js';
import { silentLogger, startTestRedis, type TestRedis, testEnvironment } from '../support/redis.js';

/** Starts one Redis for the file. The function returned opens an empty store on it, for the length of a test. */
export function useStore() {
  let redis: TestRedis;
  beforeAll(async () => {
    redis = await startTestRedis();
  });
  afterAll(() => redis.stop());

  return async (overrides: Record<string, string> = {}) => {
    const env = testEnvironment(redis, overrides);
    const settings = readSettings(env);
    const store = await Store.open(settings, silentLogger);
    onTestFinished(() => store.close());
    const key = (name: string) => `${keyPrefix(settings)}:${name}`;
    return {
      store,
      settings,
      env,
      client: redis.client,
      key,
      /** Keys other than the fixed few that belong to the whole fleet. */
      async dataKeys() {
        const names = (await redis.client.keys(key('*'))).map((name) => name.slice(key('').length));
        return names.filter(
          (name) => !/^(totals|swept|workers|turns:(id|meta|events|marker|pc|stalled.*))$/.test(name),
        );
      },
      manualWorker() {
        const worker = new ManualWorker(settings);
        onTestFinished(() => worker.close());
        return worker;
      },
      async workerProcess(more: Record<string, string> = {}) {
        const worker = await startWorkerProcess({ ...env, ...more });
        onTestFinished(async () => void (await worker.stop('SIGKILL')));
        return worker;
      },
    };
  };
}
