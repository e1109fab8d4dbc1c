import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { RateLimiter } from '../../src/api/hooks/rate-limit.js';
import { listensOpenly, startApi } from '../../src/api/server.js';
import { silentLogger, startTestRedis, type TestRedis } from '../support/redis.js';
import { startService } from '../support/service.js';
import { callsTo, document, expectProblem, QUICK, WAIT } from './calls.js';

let redis: TestRedis;

beforeAll(async () => {
  redis = await startTestRedis();
});
afterAll(() => redis.stop());

async function start(env = {}, options = {}) {
  const service = await startService({ redis, env, workers: 0, ...options });
  onTestFinished(service.stop);
  return { ...service, calls: callsTo(service) };
}

const API_KEYS = 'ada:key-of-ada,bob:key-of-bob,ada:spare-of-ada';
const bearer = (key) => ({ authorization: `Bearer ${key}` });

/** Every operation of the API, with a body that it accepts. */
const ROUTES = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, { requestBody, security }]) => ({
    method,
    path,
    open: security?.length === 0,
    body: Object.values(requestBody?.content['application/json'].examples ?? {})[0]?.value,
  })),
);

describe('API keys', () => {
  test('only health and the docs are open', async () => {
    const { calls, api } = await start({ API_KEYS });
    const open = [];
    for (const { method, path, body } of ROUTES) {
      const reply = await calls.send(method, path.replace(/\{\w+\}/, 'x'), body);
      if (reply.ok) open.push(path);
      else expect([path, reply.status, reply.headers['www-authenticate']]).toEqual([path, 401, 'Bearer']);
    }
    expect(open.sort()).toEqual(['/healthz', '/openapi.yaml', '/readyz']);
    expect(
      ROUTES.filter((route) => route.open)
        .map(({ path }) => path)
        .sort(),
    ).toEqual(open);
    for (const path of ['/docs', '/docs/json', '/docs/static/swagger-ui.css'])
      expect((await calls.get(path)).status).toBe(200);
    expect((await calls.get('/')).status).toBe(302);
    expect((await api.app.inject({ method: 'HEAD', url: '/compilations' })).statusCode).toBe(401);
  });

  test('only a whole key counts, and none is ever logged or echoed', async () => {
    const { calls, logs } = await start({ API_KEYS, LOG_LEVEL: 'trace' });
    const wrong = [
      'Bearer key-of-ad',
      'Bearer key-of-ada2',
      'Bearer ada:key-of-ada',
      'Basic key-of-ada',
      'key-of-ada',
      'Bearer',
    ];
    for (const authorization of wrong) {
      const reply = await calls.get('/status?key=key-of-ada', { authorization });
      expectProblem(reply, 401, 'unauthorized');
      expect(reply.text).not.toContain('key-of');
    }
    expect((await calls.get('/status', { authorization: 'bearer  key-of-bob' })).status).toBe(200);
    await calls.get('/key-of-ada', bearer('key-of-ada'));
    await calls.submit(QUICK, bearer('key-of-ada'));
    await expect.poll(() => logs.at(-1)).toMatchObject({ owner: 'ada', status: 202 });
    expect(JSON.stringify(logs)).not.toContain('key-of');
  });

  test("no route shows or changes another owner's work", async () => {
    const service = await start({ API_KEYS }, { workers: 1 });
    const [ada, bob] = ['key-of-ada', 'key-of-bob'].map((key) => callsTo(service, bearer(key)));
    const request = { ...QUICK, name: 'mine', project: 'secret' };
    const { result: _, ...mine } = await ada.submit(request, { ...WAIT, 'idempotency-key': 'k' });
    const addressed = ROUTES.filter(({ path, method }) => path.includes('{') && method !== 'put');
    expect(addressed.length).toBeGreaterThanOrEqual(21);
    for (const { method, path, body } of addressed) {
      const reply = await bob.send(method, path.replace('{id}', mine.id).replace('{name}', 'secret'), body);
      expectProblem(reply, 404, path.includes('{id}') ? 'compilation_not_found' : 'project_not_found');
    }
    for (const query of ['', '&wait=1'])
      expectProblem(await bob.get(`/status?id=${mine.id}${query}`), 404, 'compilation_not_found');
    for (const list of ['/compilations', '/compilations?project=secret', '/compilations?name=mine', '/projects']) {
      expect((await bob.get(list)).body.items).toEqual([]);
    }
    expect((await bob.get('/status')).body.counts.completed).toBe(0);

    expect((await bob.put('/projects/secret', { options: { timeout: 1 } })).status).toBe(201);
    const his = await bob.submit({ ...request, handle_existing: 'overwrite' }, { 'idempotency-key': 'k' });
    expect(his.id).not.toBe(mine.id);
    await bob.delete('/projects/secret');
    expect((await ada.get(mine.links.self, bearer('spare-of-ada'))).body).toEqual(mine);
    expect((await ada.get('/projects/secret')).body).toMatchObject({ options: {}, counts: { completed: 1 } });
  });

  test("without keys, another site's page may not post", async () => {
    const { calls } = await start();
    expectProblem(
      await calls.post('/compilations', QUICK, { 'sec-fetch-site': 'cross-site' }),
      403,
      'cross_site_request',
    );
    expect((await calls.submit(QUICK, { 'sec-fetch-site': 'same-origin' })).status).toBe('queued');
  });

  test.each([
    [['127.0.0.1', '::1', '127.1.2.3', '::ffff:127.0.0.1'], [], false],
    [['0.0.0.0'], [], true],
    [['::'], [], true],
    [['127.0.0.1', '192.0.2.127'], [], true],
    [['0.0.0.0'], [{ owner: 'ada', key: 'k' }], false],
  ])('listening on %j with keys %j calls for a warning: %s', (addresses, keys, expected) => {
    expect(listensOpenly(addresses, keys)).toBe(expected);
  });
});

describe('limits', () => {
  test('the rate is refused with Retry-After, for that owner alone, and never for health', async () => {
    const { calls } = await start({ API_KEYS, REQUESTS_PER_SECOND: '1' });
    const replies = await Promise.all(Array.from({ length: 20 }, () => calls.get('/languages', bearer('key-of-ada'))));
    const refused = replies.find(({ ok }) => !ok);
    expectProblem(refused, 429, 'rate_limited');
    expect([refused.headers['retry-after'], replies.some(({ ok }) => ok)]).toEqual(['1', true]);
    expect((await calls.get('/languages', bearer('key-of-bob'))).status).toBe(200);
    for (const path of ['/healthz', '/metrics']) expect((await calls.get(path, bearer('key-of-ada'))).status).toBe(200);
  });

  test('processes share one rate, and lease it in batches', async () => {
    const { api, settings } = await start();
    // The window is opened for a minute, so that the count does not depend on how fast this runs.
    await api.app.store.takeRequests('ada', 1, 1000);
    const [window] = await redis.client.keys(`*${settings.queuePrefix}*rate:ada`);
    await redis.client.set(window, 0, 'PX', 60_000);
    let trips = 0;
    const store = {
      takeRequests(...args) {
        trips++;
        return api.app.store.takeRequests(...args);
      },
    };
    const limiters = [new RateLimiter(store, 1000), new RateLimiter(store, 1000)];
    const outcomes = await Promise.allSettled(Array.from({ length: 1500 }, (_, i) => limiters[i % 2].take('ada')));
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(1000);
    expect(trips).toBeLessThan(70);
  });

  test('unfinished compilations are limited across processes, and counted in the metrics', async () => {
    const first = await start({ MAX_UNFINISHED: '2' });
    const second = await start(first.environment);
    const { links } = await first.calls.submit(QUICK);
    await second.calls.submit(QUICK);
    const refused = await first.calls.post('/compilations', QUICK);
    expectProblem(refused, 429, 'too_many_unfinished');
    expect(refused.headers['retry-after']).toBe('2');

    await first.calls.get(links.status);
    const { text } = await first.calls.get('/metrics');
    expect(text).toMatch(/^gatewright_queue_depth 2$/m);
    expect(Number(/^gatewright_queue_age_seconds (.*)$/m.exec(text)[1])).toBeGreaterThan(0);
    expect(text).toMatch(/^gatewright_compilations_submitted_total 2$/m);
    expect(text).toContain('duration_seconds_count{method="GET",route="/compilations/:id/status",status="200"} 1');
    expect(text).toContain('process_resident_memory_bytes');

    await second.calls.post(`${links.self}/cancel`);
    expect((await first.calls.submit(QUICK)).status).toBe('queued');
  });
});

describe('logs', () => {
  test('a submission is logged with both ids, a poll is not, and an unsafe id is replaced', async () => {
    const { calls, logs } = await start();
    const accepted = await calls.post('/compilations', QUICK, { 'x-request-id': 'trace-7' });
    const polled = await calls.get(accepted.body.links.status, { 'x-request-id': '"><b>' });
    await calls.delete(accepted.body.links.self);
    expect([accepted.headers['x-request-id'], polled.headers['x-request-id']]).toEqual([
      'trace-7',
      expect.stringMatching(/^[\w-]+$/),
    ]);
    await expect
      .poll(() => logs.filter(({ request_id }) => request_id))
      .toMatchObject([
        { request_id: 'trace-7', compilation_id: accepted.body.id, route: '/compilations', status: 202 },
        { method: 'DELETE', compilation_id: accepted.body.id, status: 204 },
      ]);
  });
});

/** Stands between the API and Redis, and can cut the line or let it fall silent. */
async function startRelay() {
  const sockets = new Set();
  const target = new URL(redis.url);
  const relay = { state: 'up', url: '', cut: () => sockets.forEach((socket) => void socket.destroy()) };
  const server = createServer((near) => {
    if (relay.state === 'down') return near.destroy();
    const far = connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (data) => relay.state === 'up' && to.write(data));
      from.on('error', () => {}).on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  relay.url = Object.assign(new URL(redis.url), { port: server.address().port }).href;
  return relay;
}

describe('faults', () => {
  test.each(['down', 'silent'])('while Redis is %s every route that needs it is 503, then recovers', async (state) => {
    const relay = await startRelay();
    const { calls } = await start({}, { redis: relay });
    const { id, links } = await calls.submit(QUICK);
    relay.state = state;
    if (state === 'down') relay.cut();

    const needy = ROUTES.filter(({ path }) => /^\/(compilations|projects|status|readyz)/.test(path));
    const send = ({ method, path, body }) => calls.send(method, path.replace('{id}', id).replace('{name}', 'p'), body);
    for (const reply of await Promise.all(needy.map(send))) {
      expectProblem(reply, 503, 'redis_unavailable');
      expect(reply.headers['retry-after']).toBe('2');
    }
    expect((await calls.get('/healthz')).status).toBe(200);
    const { text } = await calls.get('/metrics');
    expect([/^gatewright_redis_up 0$/m.test(text), text.includes('queue_depth')]).toEqual([true, false]);

    relay.cut();
    relay.state = 'up';
    await expect.poll(async () => (await calls.get(links.status)).body.status, { timeout: 60_000 }).toBe('queued');
  });

  test('a full Redis refuses submissions, but still reads and deletes', async () => {
    const { calls } = await start();
    const { links } = await calls.submit(QUICK);
    await redis.client.config('SET', 'maxmemory', '1');
    try {
      expectProblem(await calls.post('/compilations', QUICK), 503, 'redis_full', /memory/);
      expect((await calls.get(links.status)).status).toBe(200);
      expect((await calls.delete(links.self)).status).toBe(204);
    } finally {
      await redis.client.config('SET', 'maxmemory', '0');
    }
  });

  test('a shutdown answers long polls and ends event streams', async () => {
    const { calls, api, url } = await start();
    const { links } = await calls.submit(QUICK);
    const stream = await fetch(url + links.events);
    const waiting = [calls.get(`${links.status}?wait=60`), calls.post('/compilations', QUICK, WAIT)];
    await expect.poll(() => api.app.waits.count, { timeout: 60_000 }).toBe(3);
    await api.close();
    const replies = await Promise.all(waiting);
    expect(replies.map(({ status, body }) => [status, body.status])).toEqual([
      [200, 'queued'],
      [202, 'queued'],
    ]);
    expect(await stream.text()).toContain('"status":"queued"');
  });

  test('a port that is taken stops start-up, and the message names PORT', async () => {
    const { settings, url } = await start();
    await expect(startApi({ ...settings, port: Number(new URL(url).port) }, silentLogger)).rejects.toThrow(/set PORT/);
  });
});
