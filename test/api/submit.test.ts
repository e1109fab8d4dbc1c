import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { decodeText } from '../../src/readers/text.js';
import { type Service, startService } from '../support/service.js';
import { type Calls, callsTo, expectProblem, QUICK } from './calls.js';

let service: Service;
let api: Calls;

beforeAll(async () => {
  service = await startService({ workers: 0 });
  api = callsTo(service);
});
afterAll(() => service.stop());

const INPUTS = 'test/fixtures/inputs';
const MIB = 1024 * 1024;
const json = (value) => Buffer.from(JSON.stringify(value));
const form = () => service.http.post('/compilations');
const stored = async () => (await api.get('/status')).body.counts;

const WAYS = {
  'a JSON string': (bytes, file) =>
    api.post('/compilations', { target: file.endsWith('.npy') ? bytes.toString('base64') : decodeText(bytes) }),
  // This is the content type that `curl --data-binary` claims.
  'the body': (bytes) => api.post('/compilations', bytes, { 'content-type': 'application/x-www-form-urlencoded' }),
  'a form': (bytes, file) => form().attach('target', bytes, file),
};

describe.each(Object.entries(WAYS))('a file sent as %s', (_, send) => {
  const sendFile = (folder, file) => send(readFileSync(`${INPUTS}/${folder}/${file}`), file);

  test.each(readdirSync(`${INPUTS}/accept`))('%s is the same unitary as the others', async (file) => {
    const reply = await sendFile('accept', file);
    expect(reply.status, reply.text).toBe(202);
    const { matrix } = (await api.get(reply.body.links.target)).body;
    expect(matrix.flat(2)).toEqual([0.6, 0, 0, 0.8, 0.48, 0.64, 0.48, -0.36].map((x) => expect.closeTo(x, 6)));
  });

  const REFUSALS = {
    'stray-one.txt': [422, /row 2|column 5/],
    'missing-factor.txt': [422, /√2.*normalize/],
    'short-row.csv': [400, /line 2 has 3 entries/i],
    'five-by-five.txt': [422, /5 is not a power/],
    'elided.txt': [400, /np\.save/],
    'not-a-number.txt': [400, /nan/i],
    'symbolic.txt': [400, /line|row/i],
    'truncated.npy': [400, /bytes/],
    'unknown-gate.qasm': [400, /line \d/i],
    'index-out-of-range.qasm': [400, /line \d/i],
  };

  test.each(readdirSync(`${INPUTS}/refuse`))('%s is refused, and nothing is queued', async (file) => {
    const before = await stored();
    const reply = await sendFile('refuse', file);
    expect([reply.status, reply.body.detail]).toEqual([REFUSALS[file][0], expect.stringMatching(REFUSALS[file][1])]);
    expect(await stored()).toEqual(before);
  });
});

describe('the bytes decide', () => {
  const named = { ...QUICK, name: 'Zoë' };
  const marked = `\ufeff${JSON.stringify(named, null, 1).replaceAll('\n', '\r\n')}`;

  test.each([
    ['plain curl -d', json(named), { 'content-type': 'application/x-www-form-urlencoded' }],
    ['no content type', json(named), {}],
    ['a content type that is none', json(named), { 'content-type': 'json' }],
    ['a form that is none', json(named), { 'content-type': 'multipart/form-data' }],
    ['a byte-order mark and CRLF', Buffer.from(marked), {}],
    ['UTF-16', Buffer.from(marked, 'utf16le'), {}],
    ['UTF-16, big end first', Buffer.from(marked, 'utf16le').swap16(), {}],
    ['gzip', gzipSync(json(named)), { 'content-encoding': 'gzip' }],
    ['gzip without its header', gzipSync(json(named)), {}],
    ['deflate', deflateSync(json(named)), { 'content-encoding': 'deflate' }],
    ['raw deflate', deflateRawSync(json(named)), { 'content-encoding': 'Deflate' }],
    ['brotli', brotliCompressSync(json(named)), { 'content-encoding': 'br' }],
    ['exactly 8 MiB', Buffer.concat([json(named), Buffer.alloc(8 * MIB - json(named).length, ' ')]), {}],
  ])('a request with %s', async (_, bytes, headers) => {
    expect(await api.submit(bytes, headers)).toMatchObject({ name: 'Zoë', status: 'queued', options: { seed: 1 } });
  });

  test('a file takes its options and fields from the query', async () => {
    const options = encodeURIComponent('{"gateset": "QubitCZLinear", "timeout": 9, "weight_limit": 3}');
    const plain = 'timeout=5&depth=2&normalize=True&post_processors=gate_removal,parameter_tuning&name=007&start=false';
    const { body } = await api.post(`/compilations?options=${options}&${plain}`, Buffer.from('1 1\n1 -1'));
    expect(body).toMatchObject({ name: '007', status: 'pending' });
    expect(body.options).toMatchObject({
      gateset: { two_qudit: [{ name: 'CZ' }] },
      timeout: 5,
      weight_limit: 2,
      normalize: true,
      post_processors: ['gate_removal', 'parameter_tuning'],
    });
  });

  test('a form takes options as JSON and as parts, a target as JSON, and empty parts', async () => {
    const { body } = await form()
      .field('options', '{"timeout": 9}')
      .field('seed', '3')
      .field('name', 'né')
      .field('project', '')
      .field('target', '{"named": "swap"}');
    expect(body).toMatchObject({ name: 'né', project: null, options: { timeout: 9, seed: 3 } });
  });

  test('a binary part needs no file name', async () => {
    const reply = await form().field('target', readFileSync(`${INPUTS}/accept/numpy.npy`));
    expect(reply.status, reply.text).toBe(202);
  });
});

describe('refusals', () => {
  const { target } = QUICK;

  test.each([
    [undefined, 400, 'missing_target', /body is empty/],
    [{}, 400, 'missing_target', /target is missing/],
    [{ matrix: [[1]], options: {} }, 400, 'missing_target', /\["matrix","options"\]/],
    ['{"target": {"named": "cnot"},}', 400, 'invalid_json', /position 29/],
    ['{target:{named:cnot}}', 400, 'invalid_json', /double quotes/],
    [`{"target": ${'['.repeat(100)}`, 400, 'invalid_json', /nested/],
    [`{"target": [${'[],'.repeat(200_000)}[]]}`, 422, 'target_too_large', /128 × 128/],
    [{ target, nmae: 'x' }, 400, 'unknown_field', /Did you mean "name"/],
    ['{"target": "0 1; 1 0", "__proto__": {}}', 400, 'unknown_field', /__proto__/],
    ['{"target": "0 1; 1 0", "options": {"constructor": 1}}', 400, 'unknown_option', /constructor/],
    [{ target, name: 7 }, 400, 'invalid_field', /name is 7/],
    [{ target, name: 'x'.repeat(201) }, 400, 'invalid_field', /200/],
    [{ target, name: '\ud800' }, 400, 'invalid_field', /surrogate/],
    [{ target, project: '..' }, 400, 'invalid_field', /project is "\.\."/],
    [{ target, start: 'false' }, 400, 'invalid_field', /true or false/],
    [{ target, priority: 'hihg' }, 400, 'invalid_field', /"high"/],
    [{ target, options: { timout: 5 } }, 400, 'unknown_option', /Did you mean "timeout"/],
    [{ target, options: { timeout: '5' } }, 400, 'invalid_option', /options.timeout is "5"/],
    [{ target, options: { timeout: null } }, 400, 'invalid_option', /options.timeout is null/],
    [{ target, options: { timeout: 86_401 } }, 400, 'invalid_option', /86400/],
    [{ target: null }, 400, 'missing_target', /target/],
    [{ target: '1 1; 0 1' }, 422, 'not_unitary', /row|column/],
  ])('body %# is refused', async (body, status, code, detail) => {
    expectProblem(await api.post('/compilations', body), status, code, detail);
  });

  test.each([
    ['timout=5', 'unknown_parameter', /Did you mean "timeout"/],
    ['__proto__=5', 'unknown_parameter', /__proto__/],
    ['timeout=soon', 'invalid_parameter', /\?timeout is "soon"/],
    ['timeout=', 'invalid_parameter', /\?timeout is ""/],
    ['timeout=1e999', 'invalid_parameter', /Infinity/],
    ['seed=1&seed=2', 'invalid_parameter', /\?seed/],
    ['options=%7B', 'invalid_json', /^options is not valid JSON/],
    ['options=5', 'invalid_option', /options is 5/],
    ['options=%7B%22__proto__%22:1%7D', 'unknown_option', /__proto__/],
  ])('the query %s is refused', async (query, code, detail) => {
    expectProblem(await api.post(`/compilations?${query}`, QUICK), 400, code, detail);
  });

  test('a form that lacks, repeats or misnames a part, or breaks off', async () => {
    expectProblem(await form().attach('file', Buffer.from('0 1; 1 0'), 'x'), 400, 'missing_target', /\["file"\]/);
    expectProblem(await form().field('target', '1').field('target', '2'), 400, 'invalid_multipart', /two parts/);
    expectProblem(await form().field('target', '1').field('option', '{}'), 400, 'unknown_field', /"options"/);
    const cut = '--b\r\nContent-Disposition: form-data; name="target"\r\n\r\n0 1; 1';
    expectProblem(await api.post('/compilations', Buffer.from(cut)), 400, 'invalid_multipart', /ends/);
  });

  test('a body past 8 MiB: declared, streamed or compressed', async () => {
    const bytes = Buffer.alloc(8 * MIB + 1, ' ');
    expectProblem(await api.post('/compilations', bytes), 413, 'body_too_large', /8388609 bytes/);
    const packed = await api.post('/compilations', gzipSync(bytes), { 'content-encoding': 'gzip' });
    expectProblem(packed, 413, 'body_too_large', /decompressed/);
    const streamed = await new Promise((resolve) => {
      const upload = request(`${service.url}/compilations`, { method: 'POST' }, resolve);
      upload.write(bytes);
      upload.end();
    });
    expect(JSON.parse(await text(streamed))).toMatchObject({ status: 413, code: 'body_too_large' });
  });

  test('an encoding that is unknown, or untrue', async () => {
    expectProblem(await api.post('/compilations', QUICK, { 'content-encoding': 'zip' }), 415, 'unsupported_encoding');
    expectProblem(await api.post('/compilations', QUICK, { 'content-encoding': 'gzip' }), 400, 'invalid_encoding');
  });

  test("the framework's own refusals are problems too", async () => {
    expectProblem(await api.post('/compile', QUICK), 404, 'route_not_found', '"/compile"');
    const wrong = await api.send('patch', '/compilations?x=1', QUICK);
    expectProblem(wrong, 405, 'method_not_allowed');
    expect(wrong.headers.allow).toBe('GET, HEAD, POST');
    expectProblem(await api.send('trace', '/projects/a/run'), 405, 'method_not_allowed', 'Use POST');
    expectProblem(await service.http.get('/projects/%ff'), 400, 'invalid_url');
    expectProblem(await service.http.get(`/projects/${'x'.repeat(3000)}`), 414, 'url_too_long');
    expectProblem(await service.http.get('/status').set('x-pad', 'x'.repeat(20_000)), 431, 'headers_too_large');
    expectProblem(await api.get('/docs/static/absent.js'), 404, 'route_not_found');
  });

  test('a URL with an unescaped space is told so', async () => {
    const socket = connect(Number(new URL(service.url).port), '127.0.0.1');
    socket.write('GET /projects/my project HTTP/1.1\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*application\/problem\+json.*"code":"invalid_http"/s);
  });
});

describe('Idempotency-Key', () => {
  test('concurrent retries make one compilation, whatever their spacing and order of keys', async () => {
    const headers = { 'idempotency-key': 'once' };
    const bodies = ['{"target": {"named": "cnot"}, "name": "once"}', '{"name":"once","target":{"named":"cnot"}}'];
    const replies = await Promise.all([...bodies, ...bodies, ...bodies].map((body) => api.submit(body, headers)));
    expect(new Set(replies.map(({ id }) => id)).size).toBe(1);
    expect((await api.get('/compilations?name=once')).body.items).toHaveLength(1);
    expectProblem(await api.post('/compilations', QUICK, headers), 422, 'idempotency_mismatch');
    expectProblem(await api.post('/compilations?seed=2', bodies[0], headers), 422, 'idempotency_mismatch');
  });

  test('a form is the same request under a new boundary, but not with another file', async () => {
    const upload = (file) => form().set('idempotency-key', 'form').attach('target', Buffer.from(file), 'u.txt');
    const first = await upload('0 1; 1 0');
    expect([first.status, (await upload('0 1; 1 0')).body.id]).toEqual([202, first.body.id]);
    expectProblem(await upload('1 0; 0 1'), 422, 'idempotency_mismatch');
  });
});

describe('heavy input', () => {
  test('an upload that stalls holds up no other', async () => {
    const stalled = Array.from({ length: 8 }, () => {
      const upload = request(`${service.url}/compilations`, { method: 'POST', headers: { 'content-length': 8 * MIB } });
      upload.on('error', () => {}).write(Buffer.alloc(200_000, ' '));
      return upload;
    });
    const large = Buffer.concat([json(QUICK), Buffer.alloc(MIB, ' ')]);
    const replies = await Promise.all([1, 2, 3].map(() => api.submit(large)));
    expect(replies.map(({ status }) => status)).toEqual(['queued', 'queued', 'queued']);
    for (const upload of stalled) upload.destroy();
  });

  test('others are served while a short program expands to many gates', async () => {
    const levels = Array.from({ length: 12 }, (_, i) => `gate g${i + 1} a,b,c { g${i} a,b,c; g${i} c,a,b; }`);
    const qasm = `OPENQASM 2.0; qreg q[6]; gate g0 a,b,c { U(1,2,3) a; CX a,b; CX b,c; } ${levels.join(' ')}
      g12 q[0],q[1],q[2]; g12 q[3],q[4],q[5]; g12 q[0],q[3],q[5];`;
    const before = service.api.app.offloader.moved;
    const order = [];
    const heavy = api.submit({ target: { qasm } }).then(() => order.push('heavy'));
    await expect.poll(() => service.api.app.offloader.moved, { interval: 5, timeout: 60_000 }).toBe(before + 1);
    await api.get('/status').then(() => order.push('light'));
    await heavy;
    expect(order).toEqual(['light', 'heavy']);
  });
});
