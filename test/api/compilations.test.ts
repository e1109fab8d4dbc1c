import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { distance, fromRows, identity } from '../../src/linalg/matrix.js';
import { readTarget } from '../../src/readers/target.js';
import { type Service, startService } from '../support/service.js';
import { type Calls, callsTo, document, ENDLESS, expectProblem, expectToMatch, PLUGIN, QUICK, WAIT } from './calls.js';

let service: Service;
let api: Calls;

beforeAll(async () => {
  service = await startService({ env: { PLUGINS: PLUGIN, CHECKPOINT_SECONDS: '0.05' } });
  api = callsTo(service);
});
afterAll(() => service.stop());

const pending = (fields = {}) => api.submit({ ...QUICK, start: false, ...fields });

async function hasCircuit({ id, links }) {
  for await (const event of service.client.events(id)) if (event.type === 'improvement') break;
  await expect.poll(async () => (await api.get(`${links.result}?partial`)).status, { timeout: 60_000 }).toBe(200);
}

function parseEvents(text: string) {
  return [...text.matchAll(/^event: (.*)\n(?:id: .*\n)?data: (.*)\n\n/gm)].map(([, type, data]) => ({
    type,
    ...JSON.parse(data),
  }));
}

describe('from POST to circuit', () => {
  test('the OpenQASM of a searched Toffoli multiplies out to the target', async () => {
    const toffoli = identity(8);
    toffoli.re.set([0, 1], 6 * 8 + 6);
    toffoli.re.set([1, 0], 7 * 8 + 6);
    const rows = Array.from({ length: 8 }, (_, i) => [...toffoli.re.subarray(8 * i, 8 * i + 8)]);
    const options = { compiler: 'search', gateset: 'QubitCNOTRing', seed: 1 };
    const accepted = await api.post('/compilations', { target: { matrix: rows }, options });
    const { id, links } = accepted.body;
    expect([accepted.status, accepted.headers.location]).toEqual([202, `/compilations/${id}`]);

    const status = await api.get(`${links.status}?wait=60`);
    expect(status.body).toMatchObject({ id, status: 'completed', progress: { converged: true } });
    expect(status.headers['retry-after']).toBeUndefined();
    expect((await api.get(`/status?id=${id}`)).body).toEqual(status.body);

    const result = (await api.get(`${links.result}?include=matrices`)).body;
    expect(result).toMatchObject({ converged: true, stop_reason: 'solved', qudits: 3, seed: 1 });
    expect(result.weight).toBeLessThanOrEqual(7);
    expect(distance(fromRows(result.matrix), toffoli)).toBeLessThan(1e-10);
    expect(result.gates.every(({ matrix, qudits }) => matrix.length === 2 ** qudits.length)).toBe(true);

    const qasm = (await api.get(links.assembly)).text;
    expect(qasm.match(/^cx /gm)).toHaveLength(result.weight);
    expect(distance(readTarget({ qasm }, { radix: 2, normalize: false }).target.matrix, toffoli)).toBeLessThan(1e-10);
  });

  const { examples } = document.paths['/compilations'].post.requestBody.content['application/json'];
  test.each(Object.keys(examples))('the documented example %s converges under Prefer: wait', async (name) => {
    expectToMatch({ $ref: '#/components/schemas/Submission' }, examples[name].value);
    const reply = await api.post('/compilations', examples[name].value, { prefer: 'respond-async, wait=600' });
    expect(reply.headers['preference-applied']).toBe('wait=60');
    expect(reply.body).toMatchObject({ status: 'completed', result: { converged: true } });
    expect((await api.get(reply.body.links.result)).body).toEqual(reply.body.result);
  });

  test('every other documented example is accepted', async () => {
    const { id } = await api.compile({ ...QUICK, project: 'examples' });
    const sent = [];
    for (const [path, item] of Object.entries(document.paths).filter(([path]) => path !== '/compilations')) {
      for (const [method, { requestBody }] of Object.entries(item)) {
        for (const { value } of Object.values(requestBody?.content['application/json'].examples ?? {})) {
          const url = path.replace('{id}', path.endsWith('/run') ? (await pending()).id : id);
          const reply = await api.send(method, url.replace('{name}', method === 'put' ? 'new' : 'examples'), value);
          sent.push(reply.ok || reply.text);
        }
      }
    }
    expect(sent).toEqual(Array(10).fill(true));
  });

  test('a wait that runs out gives the present state, and says when to ask again', async () => {
    const reply = await api.post('/compilations', ENDLESS, { prefer: 'wait=0.05' });
    const status = await api.get(`${reply.body.links.status}?wait=0.05`);
    expect(reply.body).not.toHaveProperty('result');
    for (const { body, headers } of [reply, status]) {
      expect([body.status, headers['retry-after']]).toEqual([expect.stringMatching(/queued|running/), '1']);
    }
    await api.delete(reply.body.links.self);
  });
});

describe('outputs', () => {
  test("every link and language answers, and a caller's name stays text", async () => {
    const { links, name } = await api.compile({ ...QUICK, name: '</text><script>alert(1)</script>\r\nX-Evil: 1' });
    expect(name).toContain('\r\n');
    for (const link of Object.values(links)) expect([link, (await api.get(link)).status]).toEqual([link, 200]);
    for (const link of [links.diagram, links.progress]) {
      const { text, headers } = await api.get(link);
      expect(text).toMatch(/<svg.*&(lt|#60);script/s);
      expect(text).not.toContain('<script');
      expect(headers['content-security-policy']).toMatch(/default-src 'none'.*sandbox/);
      expect(headers['x-content-type-options']).toBe('nosniff');
    }
    const words = {
      openqasm: 'CX ',
      openqasm3: 'OPENQASM 3',
      qiskit: 'QuantumCircuit',
      cirq: 'cirq.',
      quil: 'CNOT 0 1',
    };
    for (const [language, word] of Object.entries(words)) {
      expect((await api.get(`${links.assembly}?language=${language}`)).text).toContain(word);
    }
    expect((await api.get(`${links.assembly}?language=qisket`)).body.detail).toContain('qiskit');
    expect((await api.get(links.logs)).body.lines.length).toBeGreaterThan(0);
  });

  test('a dictionary fills its templates', async () => {
    const { links } = await api.compile(QUICK);
    const dictionary = { initial: '{{{}}}', U3: '', CNOT: ' {1}<-{0}' };
    expect((await api.post(links.assembly, { dictionary })).text).toBe('{2} 1<-0');
    expectProblem(await api.post(links.assembly), 400, 'missing_field', /^dictionary is missing/);
    expectProblem(await api.post(links.assembly, { dictionary: { U3: 1 } }), 400, 'invalid_field', /template/);
    expectProblem(await api.post(links.assembly, '[]'), 400, 'invalid_body');
  });

  test("the target comes back in the caller's endianness", async () => {
    const { links } = await pending({ target: { state: [0, 1, 0, 0] }, options: { endianness: 'little' } });
    expect((await api.get(links.target)).body.state.map(([re]) => re)).toEqual([0, 1, 0, 0]);
  });

  test('slow work moves to a thread that has the plug-ins', async () => {
    const { links, result } = await api.compile(QUICK);
    expect((await api.get(`${links.assembly}?language=slow`)).text).toBe(
      `${result.gates.length} gates, off the main thread`,
    );
  });

  test('a fault of the server is logged under the request id, and not shown', async () => {
    const { links } = await api.compile(QUICK);
    const reply = await service.http.get(`${links.assembly}?language=faulty`);
    expectProblem(reply, 500, 'internal_error');
    expect(reply.text).not.toContain('secret');
    const line = service.logs.find(({ request_id, err }) => err && request_id === reply.body.request_id);
    expect(line.err.message).toContain('a secret of the server');
  });
});

describe('control', () => {
  test('a running compilation gives its best so far, is cancelled, goes on, and is reset', async () => {
    const compilation = await api.submit(ENDLESS);
    const { self, result, assembly } = compilation.links;
    await hasCircuit(compilation);
    expectProblem(await api.get(result), 409, 'not_finished', /partial=true/);
    expect((await api.get(`${result}?partial=true`)).body).toMatchObject({ converged: false, stop_reason: null });
    expect((await api.get(`${assembly}?partial=true`)).text).toContain('qreg q[4];');

    const cancelled = (await api.post(`${self}/cancel`)).body;
    expect(cancelled.status).toBe('cancelled');
    expect((await api.get(result)).body.stop_reason).toBe('cancelled');

    const resumed = (await api.post(`${self}/run`, '{"timeout": 0.05}', WAIT)).body;
    expect(resumed).toMatchObject({ status: 'completed', result: { stop_reason: 'timeout', converged: false } });
    expect(resumed.progress.seconds).toBeGreaterThan(cancelled.progress.seconds);

    const reset = await api.post(`${self}/reset`, '', { 'content-type': 'application/json' });
    expect(reset.body).toMatchObject({ status: 'pending', progress: { fits: 0 } });
    expectProblem(await api.get(`${result}?partial=true`), 409, 'not_finished', /\/run/);
  });

  test('after a reset the seed is new, unless the caller chose it', async () => {
    const seeds = async (options) => {
      const first = await api.compile({ ...QUICK, options });
      expectProblem(await api.post(`${first.links.self}/run`), 409, 'not_runnable');
      await api.post(`${first.links.self}/reset`);
      const second = (await api.post(`${first.links.self}/run`, undefined, WAIT)).body;
      return new Set([first.result.seed, second.result.seed]).size;
    };
    expect([await seeds({ compiler: 'search' }), await seeds(QUICK.options)]).toEqual([2, 1]);
  });

  test.each([
    ['file', Buffer.from('0 1; 1 0'.padEnd(100_000))],
    ['JSON request', { target: '0 1; 1 0'.padEnd(100_000), options: { seed: 5 } }],
  ])('a long %s is kept whole, and read again when it is run', async (_, body) => {
    const { links } = (await api.post('/compilations?start=false&compiler=search', body)).body;
    const { result, options } = (await api.post(`${links.self}/run`, {}, WAIT)).body;
    expect([result.converged, options.compiler, options.seed === 5]).toEqual([true, 'search', !Buffer.isBuffer(body)]);
    expect((await api.get(links.target)).body.matrix[0][1]).toEqual([1, 0]);
  });

  test('one that was cancelled before it began has no result', async () => {
    const { links } = await pending();
    await api.post(`${links.self}/cancel`);
    expectProblem(await api.get(links.result), 409, 'no_result');
    expectProblem(await api.post(`${links.self}/cancel`, { force: true }), 400, 'unknown_field', /takes none/);
  });

  test('a failed one gives its cause', async () => {
    const failed = await api.compile({ ...QUICK, options: { ...QUICK.options, post_processors: ['broken'] } });
    expect(failed.status).toBe('failed');
    expect(failed).not.toHaveProperty('result');
    expectProblem(await api.get(failed.links.result), 409, 'compilation_failed', /out of order/);
  });

  test('post-processing makes a new compilation, which can be reset and run', async () => {
    const source = await api.compile(QUICK);
    const body = { post_processors: ['single_qubit_reduction'], name: 'lean' };
    const made = (await api.post(`${source.links.self}/post-process`, body, WAIT)).body;
    expect(made).toMatchObject({ source: source.id, name: 'lean', result: { converged: true, weight: 1 } });
    expect(made.result.gates.length).toBeLessThan(source.result.gates.length);
    await api.post(`${made.links.self}/reset`);
    expectProblem(await api.post(`${made.links.self}/post-process`, body), 409, 'not_finished');
    expect((await api.post(`${made.links.self}/run`, {}, WAIT)).body.result).toMatchObject({
      converged: true,
      weight: 1,
    });
  });

  test('a deleted one is gone', async () => {
    const { links } = await api.compile(QUICK);
    expect((await api.delete(links.self)).status).toBe(204);
    expectProblem(await api.get(links.status), 404, 'compilation_not_found');
    expectProblem(await api.delete(links.self), 404, 'compilation_not_found');
  });

  test('the list pages and filters', async () => {
    const ids = [];
    for (let i = 0; i < 3; i++) ids.unshift((await pending({ name: 'listed' })).id);
    const first = (await api.get('/compilations?name=listed&status=pending&limit=2')).body;
    const second = (await api.get(`/compilations?name=listed&limit=2&cursor=${first.next_cursor}`)).body;
    expect([[...first.items, ...second.items].map(({ id }) => id), second.next_cursor]).toEqual([ids, null]);
    expect((await api.get('/compilations?name=listed&status=failed')).body.items).toEqual([]);
    expectProblem(await api.get('/compilations?cursor=x'), 400, 'invalid_cursor');
    expectProblem(await api.get('/compilations?limit=1.5'), 400, 'invalid_parameter');
  });
});

describe('events', () => {
  const follow = (links) => fetch(service.url + links.events);

  test('a follower sees each status and each better circuit, and a latecomer the same circuits', async () => {
    const { links } = await pending({ target: { named: 'swap' } });
    const stream = await follow(links);
    expect(stream.headers.get('content-type')).toMatch(/^text\/event-stream/);
    await api.post(`${links.self}/run`);
    const events = parseEvents(await stream.text());
    expect(events.flatMap(({ status }) => status ?? [])).toEqual(['pending', 'queued', 'running', 'completed']);
    const improvements = (await api.get(links.result)).body.improvements.map((one) => ({
      type: 'improvement',
      ...one,
    }));
    expect(events.filter(({ type }) => type === 'improvement')).toEqual(improvements);
    expect(parseEvents(await (await follow(links)).text())).toEqual([...improvements, events.at(-1)]);
    expect((await api.get(links.events, { 'last-event-id': 'finished' })).status).toBe(204);
  });

  test('a deletion ends streams and long polls', async () => {
    const { id, links } = await pending();
    const stream = await follow(links);
    const poll = api.get(`${links.status}?wait=60`);
    await api.delete(links.self);
    expect(parseEvents(await stream.text()).at(-1)).toEqual({ type: 'deleted', id });
    expectProblem(await poll, 404, 'compilation_not_found');
  });

  test('a caller who hangs up leaves no wait behind', async () => {
    const stream = await follow((await pending()).links);
    expect(service.api.app.waits.count).toBe(1);
    await stream.body.cancel();
    await expect.poll(() => service.api.app.waits.count, { timeout: 60_000 }).toBe(0);
  });
});

describe('projects', () => {
  const gateOf = ({ options }) => options.gateset.two_qudit[0].name;

  test('shared options, run, change, reset, post-process, clear and delete', async () => {
    const name = 'a/b?c #ü%';
    const path = `/projects/${encodeURIComponent(name)}`;
    const options = { compiler: 'search', gateset: 'QubitCZLinear', timeout: 50 };
    expect((await api.put(path, { options })).status).toBe(201);
    const one = await pending({ project: name, name: 'one', options: { timeout: 7 } });
    const two = await pending({ project: name, name: 'two' });
    expect([gateOf(one), one.options.timeout, two.options.timeout]).toEqual(['CZ', 7, 50]);
    expect((await api.get(path)).body).toMatchObject({ name, options, counts: { pending: 2 }, complete: false });

    const finish = async ({ body }) => Promise.all(body.ids.map((id) => service.client.wait(id)));
    await finish(await api.post(`${path}/run`));
    expect((await api.get(path)).body).toMatchObject({ counts: { completed: 2 }, complete: true, all_completed: true });

    const changed = { options: { ...options, gateset: 'QubitXXLinear' } };
    expectProblem(await api.put(path, changed), 409, 'project_started', /force=true/);
    expect((await api.put(`${path}?force=true`, changed)).status).toBe(200);
    expect((await api.post(`${path}/reset`)).body).toMatchObject({ ids: [one.id, two.id], counts: { pending: 2 } });
    await finish(await api.post(`${path}/run`));
    expect((await api.get(one.links.result)).body.gate_counts.XX).toBe(1);

    for (const completed of [4, 6]) {
      await finish(await api.post(`${path}/post-process`, { post_processors: ['parameter_tuning'] }));
      expect((await api.get(path)).body.counts.completed).toBe(completed);
    }
    expect((await api.post(`${path}/clear`)).body).toMatchObject({ ...changed, counts: { completed: 0 } });
    expect((await api.get('/projects')).body.items.map((project) => project.name)).toContain(name);
    expect((await api.delete(path)).status).toBe(204);
    expectProblem(await api.get(path), 404, 'project_not_found');
  });

  test('a taken name is refused, ignored or overwritten', async () => {
    const request = { ...QUICK, project: '__proto__', name: 'constructor', start: false };
    const first = await api.submit(request);
    expectProblem(await api.post('/compilations', request), 409, 'name_taken', first.id);
    expect((await api.submit({ ...request, handle_existing: 'ignore' })).id).toBe(first.id);
    const second = await api.submit({ ...request, handle_existing: 'overwrite' });
    expect((await api.get('/compilations?project=__proto__')).body.items.map(({ id }) => id)).toEqual([second.id]);
  });

  test('bad options are refused when they are put, and those that no longer fit when they are run', async () => {
    const misspelt = await api.put('/projects/bad', { options: { gateset: 'QubitCZLinaer' } });
    expect([misspelt.clientError, misspelt.body.detail]).toEqual([true, expect.stringContaining('QubitCZLinear')]);
    expectProblem(await api.get('/projects/bad'), 404, 'project_not_found');
    const { id } = await pending({ project: 'bad', target: '0 1; 1 0' });
    await api.put('/projects/bad', { options: { gateset: 'QutritCNOTLinear' } });
    expectProblem(await api.post('/projects/bad/run'), 422, 'wrong_size', `Compilation ${id}: `);
  });
});

describe('reference and service', () => {
  test('comparisons', async () => {
    const compare = async (body) => (await api.post('/comparisons', body)).body;
    expect(await compare({ a: { named: 'cnot' }, b: { named: 'swap' } })).toMatchObject({
      function: 'matrix_distance_squared',
      value: expect.closeTo(0.75, 12),
    });
    const residuals = (await compare({ a: '1 0; 0 1', b: '1 0; 0 -1', function: 'matrix_residuals_v2' })).residuals;
    expect(residuals.filter(Boolean)).toEqual([-2]);
    expect((await compare({ a: '1 0 0; 0 1 0; 0 0 1', b: '1 0 0; 0 1 0; 0 0 -1' })).value).toBeCloseTo(2 / 3, 12);
    expect((await compare({ a: { state: [1, 0] }, b: { state: [0.6, 0.8] } })).value).toBeCloseTo(0.4, 12);
    expectProblem(await api.post('/comparisons', { a: '1 0; 0 1', b: '1 1; 0 1' }), 422, 'not_unitary', /^b: /);
    expectProblem(await api.post('/comparisons', { a: '1 0; 0 1', b: { named: 'cnot' } }), 422, 'size_mismatch');
    expectProblem(await api.post('/comparisons', { a: '1 0; 0 1' }), 400, 'missing_field', /^b is missing/);
  });

  test.each([
    ['/gatesets', ['QubitCNOTLinear', 'CZStar']],
    ['/unitaries', ['toffoli', 'qft']],
    ['/languages', ['ibmopenqasm', 'slow']],
  ])('%s lists what is built in and plugged in', async (path, names) => {
    expect((await api.get(path)).body.items.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  });

  test('status, health and the description', async () => {
    expect((await api.get('/status')).body).toMatchObject({ workers: 1, threads: 1 });
    for (const path of ['/healthz', '/readyz']) expect((await api.get(path)).body).toEqual({ status: 'ok' });
    expect((await api.get('/')).headers.location).toBe('/docs');
    expect((await api.get('/docs')).text).toContain('swagger-ui');
    expect((await api.get('/docs/json')).body).toEqual(document);
  });
});
