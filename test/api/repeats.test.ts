import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Service, startService } from '../support/service.js';
import { type Calls, callsTo, ENDLESS, expectProblem, QUICK, WAIT } from './calls.js';

let service: Service;
let api: Calls;

beforeAll(async () => {
  service = await startService();
  api = callsTo(service);
});
afterAll(() => service.stop());

test('each run of a timed-out compilation adds the first timeout, and the total keeps to the limit', async () => {
  let compilation = await api.compile({ ...ENDLESS, options: { ...ENDLESS.options, timeout: 0.05 } });
  const path = compilation.links.self;
  for (const body of [undefined, { timeout: 0.01 }, undefined]) {
    const { seconds } = compilation.progress;
    compilation = (await api.post(`${path}/run`, body, WAIT)).body;
    expect(compilation.stop_reason).toBe('timeout');
    expect(compilation.options.timeout).toBeCloseTo(seconds + (body?.timeout ?? 0.05), 9);
  }
  expect((await api.post(`${path}/run`, { timeout: 86_400 })).body.options.timeout).toBe(86_400);
  await api.post(`${path}/reset`);
  compilation = (await api.post(`${path}/run`, undefined, WAIT)).body;
  expect(compilation.options.timeout).toBe(0.05);
});

test("a retry returns its compilation even when the project's options would now refuse it", async () => {
  const request = { ...QUICK, project: 'changing', start: false };
  const key = { 'idempotency-key': 'once' };
  const { id } = await api.submit(request, key);
  await api.put('/projects/changing', { options: { gateset: 'QutritCNOTLinear' } });
  expect((await api.submit(request, key)).id).toBe(id);
  expectProblem(await api.post('/compilations', request, { 'idempotency-key': 'other' }), 422, 'wrong_size');
  const different = { ...request, target: { named: 'swap' } };
  expectProblem(await api.post('/compilations', different, key), 422, 'idempotency_mismatch');
});

test('an option written beside `options` is told where it belongs', async () => {
  const remedy = '{"options": {"timeout": …}}';
  expectProblem(await api.post('/compilations', { ...QUICK, timeout: 5 }), 400, 'unknown_field', remedy);
  expectProblem(await api.put('/projects/flat', { timeout: 5 }), 400, 'unknown_field', remedy);
});
