import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { distance, fromRows, toRows } from '../../src/linalg/matrix.js';
import { gatewright } from '../cli/run.js';
import { type Service, startService } from '../support/service.js';
import { describedFiles } from './support.js';

let service: Service;

beforeAll(async () => {
  service = await startService({ workers: 0 });
});
afterAll(() => service.stop());

const FILES = describedFiles('faults');

const UPLOADS = {
  'the body': ({ bytes }) =>
    service.http
      .post('/compilations')
      .type('form')
      .send(bytes)
      .serialize((body) => body),
  'a form': ({ bytes, name }) => service.http.post('/compilations').attach('target', bytes, name),
};

function expectUpToPhase(actual, expected) {
  expect([actual.rows, actual.cols]).toEqual([expected.rows, expected.cols]);
  expect(distance(actual, expected)).toBeLessThan(1e-9);
}

test('expected.json describes every file', () => {
  const names = readdirSync('test/fixtures/faults').filter((name) => name !== 'expected.json');
  expect(FILES.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
});

describe.each(FILES)('$name', (fixture) => {
  const { path, words, expected } = fixture;

  test.each(Object.keys(UPLOADS))('uploaded as %s', async (way) => {
    const reply = await UPLOADS[way](fixture);
    if (words) {
      expect([400, 422]).toContain(reply.status);
      for (const word of words) expect(reply.body.detail).toContain(word);
      return;
    }
    expect(reply.status, reply.text).toBe(202);
    const { matrix, state } = (await service.http.get(reply.body.links.target)).body;
    expectUpToPhase(fromRows(matrix ?? state.map((amplitude) => [amplitude])), expected);
  });

  test('through the executable', async () => {
    const { status, stdout, stderr } = await gatewright([
      'compile',
      path,
      '--json',
      '--effort',
      'low',
      '--workers',
      '1',
    ]).ended;
    expect(status, stderr).toBe(words ? 1 : 0);
    if (words) {
      for (const word of words) expect(stderr).toContain(word);
      return;
    }
    // A state is the first column of its circuit's matrix.
    const product = toRows(circuitMatrix(JSON.parse(stdout))).map((row) => row.slice(0, expected.cols));
    expectUpToPhase(fromRows(product), expected);
  });
});
