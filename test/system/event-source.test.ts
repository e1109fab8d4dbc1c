import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { startApi } from '../../src/api/server.js';
import { startWorker } from '../../workers/worker.js';
import { launchBrowser } from '../support/browser.js';
import { openCable } from '../support/cable.js';
import { silentLogger, startTestRedis } from '../support/redis.js';
import { startService } from '../support/service.js';

let browser: Browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** A page that follows a queued compilation, on a service with no worker. */
async function follow(env = {}) {
  const redis = await startTestRedis();
  onTestFinished(redis.stop);
  const cable = await openCable(redis.url);
  const service = await startService({ redis: cable, workers: 0, env: { LOG_LEVEL: 'debug', ...env } });
  onTestFinished(service.stop);
  const { id } = (await service.http.post('/compilations').send({ target: { named: 'cnot' } })).body;
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  await page.goto(`${service.url}/healthz`);
  const listen = (path: string) =>
    page.evaluate((url) => {
      globalThis.statuses = [];
      globalThis.source = new EventSource(url);
      source.addEventListener('status', ({ data }) => statuses.push(JSON.parse(data).status));
    }, path);
  const path = `/compilations/${id}/events`;
  await listen(path);
  await page.waitForFunction(() => statuses.length > 0);

  async function statusesAtClose() {
    await page.waitForFunction(() => source.readyState === EventSource.CLOSED);
    return page.evaluate(() => statuses);
  }

  return {
    service,
    cable,
    path,
    listen,
    statusesAtClose,
    refused: (code: string) => vi.waitFor(() => expect(service.logs.map((line) => line.code)).toContain(code), 60_000),
    async expectCompletion() {
      const worker = await startWorker({ ...service.settings, redisUrl: redis.url }, silentLogger);
      onTestFinished(() => worker.close());
      expect((await statusesAtClose()).at(-1)).toBe('completed');
    },
  };
}

test('an EventSource outlasts the loss of Redis, sees the end and then stops; other callers still get 503', async () => {
  const { service, cable, path, refused, expectCompletion } = await follow();
  cable.set('cut');
  await refused('redis_unavailable');
  await service.http.get(path).expect(503);
  await service.http.get(path).accept('text/event-stream').expect(503);
  cable.set('whole');
  await expectCompletion();
});

test('it outlasts a restart of the API', async () => {
  const { service, expectCompletion } = await follow();
  await service.api.close();
  const next = await startApi({ ...service.settings, port: Number(new URL(service.url).port) }, silentLogger);
  onTestFinished(() => next.close());
  await expectCompletion();
});

test('it outlasts the rate limit', async () => {
  const { service, path, listen, expectCompletion } = await follow({ REQUESTS_PER_SECOND: '5' });
  await vi.waitFor(async () => {
    await service.api.app.store.takeRequests('', 5, 5);
    await listen(path);
    expect(service.logs.map(({ code }) => code)).toContain('rate_limited');
  }, 60_000);
  await expectCompletion();
});

test('it gives up on a compilation that does not exist', async () => {
  const { listen, statusesAtClose } = await follow();
  await listen('/compilations/none/events');
  expect(await statusesAtClose()).toEqual([]);
});
