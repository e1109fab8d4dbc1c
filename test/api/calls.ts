// Requests through supertest. Every reply is also checked against openapi.yaml.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Compile } from 'typebox/schema';
import { expect } from 'vitest';
import { parse } from 'yaml';
import type { Service } from '../support/service.js';

export const document = parse(readFileSync('openapi.yaml', 'utf8'));

export const PLUGIN = fileURLToPath(new URL('plugin.js', import.meta.url));

/** Takes milliseconds. */
export const QUICK = { target: { named: 'cnot' }, options: { compiler: 'search', seed: 1 } };

/** Takes far longer than any test. */
export const ENDLESS = {
  target: { named: 'qft', qudits: 4 },
  options: { compiler: 'search', search_type: 'breadth', seed: 1 },
};

export const WAIT = { prefer: 'wait=60' };

const validators = new Map();

export function expectToMatch(schema, value) {
  const key = JSON.stringify(schema);
  if (!validators.has(key)) validators.set(key, Compile({ ...schema, components: document.components }));
  const validator = validators.get(key);
  if (!validator.Check(value)) expect.fail(`${JSON.stringify(validator.Errors(value))}\n${JSON.stringify(value)}`);
}

function expectDocumented(method: string, url: string, reply) {
  const matches = (pattern) => new RegExp(`^${pattern.replace(/\{\w+\}/, '[^/]+')}(\\?|$)`).test(url);
  const operation = document.paths[Object.keys(document.paths).find(matches)]?.[method];
  if (!operation) return;
  const listed = operation.responses[reply.status];
  if (!listed) expect.fail(`${method} ${url} is not documented to answer ${reply.status}: ${reply.text}`);
  const { content } = listed.$ref ? document.components.responses[listed.$ref.split('/').pop()] : listed;
  expect(Object.keys(content ?? { '': '' })).toContain(reply.type);
  if (reply.type.endsWith('json')) expectToMatch(content[reply.type].schema, reply.body);
}

export function callsTo({ http }: Pick<Service, 'http'>, common: Record<string, string> = {}) {
  async function send(method: string, url: string, body?, headers: Record<string, string> = {}) {
    const request = http[method](url).set({ ...common, ...headers });
    // Bytes go as they are, whatever content type they claim.
    if (Buffer.isBuffer(body)) request.serialize((bytes) => bytes);
    const reply = await request.buffer(true).send(body);
    if (Buffer.isBuffer(reply.body)) reply.text = reply.body.toString();
    expectDocumented(method, url, reply);
    return reply;
  }
  const post = (url: string, body?, headers?) => send('post', url, body, headers);
  async function submit(body, headers?) {
    const reply = await post('/compilations', body, headers);
    expect(reply.status, reply.text).toBe(202);
    return reply.body;
  }
  return {
    send,
    post,
    submit,
    get: (url: string, headers?) => send('get', url, undefined, headers),
    put: (url: string, body?) => send('put', url, body),
    delete: (url: string) => send('delete', url),
    compile: (body) => submit(body, WAIT),
  };
}

export type Calls = ReturnType<typeof callsTo>;

export function expectProblem(reply, status: number, code: string, detail: string | RegExp = /\S/) {
  expect(reply.headers['content-type'], reply.text).toBe('application/problem+json');
  expect({ http: reply.status, ...reply.body }).toMatchObject({ http: status, status, code });
  expect(reply.body.detail).toMatch(detail);
}
