import { afterAll, beforeAll, expect, it } from 'vitest';
import { startApi } from '../../src/api/server.js';
import { readSettings } from '../../src/settings/settings.js';
import { startWorkerProcess, type TestProcess } from '../support/processes.js';
import { startTestRedis, type TestRedis, testEnvironment } from '../support/redis.js';
import { runPython } from './python.js';

let redis: TestRedis;
let worker: TestProcess;
let api: Awaited<ReturnType<typeof startApi>>;

beforeAll(async () => {
  redis = await startTestRedis();
  const environment = testEnvironment(redis);
  worker = await startWorkerProcess(environment);
  api = await startApi(readSettings(environment));
});

afterAll(async () => {
  await Promise.all([api?.close(), worker?.stop()]);
  await redis?.stop();
});

it('the example takes a Qiskit circuit to the service and gets an equal, shorter one back', async () => {
  const printed = await runPython('../../examples/qiskit_round_trip.py', [api.url]);
  const [before, after] = (/^CNOTs: (\d+) -> (\d+)$/m.exec(printed) ?? []).slice(1).map(Number);
  expect(after).toBeLessThan(before);
  expect(printed).toMatch(/^Equal: True$/m);
});
