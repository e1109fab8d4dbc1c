import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { installRequirements, pythonIn } from '../support/python-environment.js';
import { startService } from '../support/service.js';

const ENVIRONMENT = resolve('.venv-schemathesis');

// A request that fits the schema may still be refused, as a matrix that is not unitary is; so acceptance is not checked.
const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
  'unsupported_method',
  'use_after_free',
];

beforeAll(() => installRequirements(ENVIRONMENT, 'test/system/schemathesis-requirements.txt'));

async function start() {
  const service = await startService({ env: { REQUESTS_PER_SECOND: '0', SLICE_SECONDS: '0.1', LOG_LEVEL: 'debug' } });
  onTestFinished(service.stop);
  return service;
}

/** Runs Schemathesis with some parameters fixed, and gives the routes that answered with success. */
async function fuzz({ url, logs }, parameters: Record<string, string | number>, args: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'gatewright-schemathesis-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const fixed = Object.entries(parameters).map(([name, value]) => `"${name}" = ${JSON.stringify(value)}`);
  writeFileSync(join(folder, 'schemathesis.toml'), ['[parameters]', ...fixed].join('\n'));
  const bounds = ['--seed=1', '--max-examples=25', '--request-timeout=60', '--suppress-health-check=all'];
  const command = ['run', resolve('openapi.yaml'), `--url=${url}`, `--checks=${CHECKS}`, ...bounds, ...args];
  const child = spawn(pythonIn(ENVIRONMENT), ['-m', 'schemathesis.cli', ...command], {
    cwd: folder,
    env: { ...process.env, PYTHONUTF8: '1', NO_COLOR: '1', no_proxy: '127.0.0.1' },
    timeout: 540_000,
  });
  const [report, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  expect(logs.filter(({ level, status }) => level >= 50 || status >= 500)).toEqual([]);
  expect(code, report + errors).toBe(0);
  return new Set(logs.filter(({ status }) => status < 300).map(({ method, route }) => `${method} ${route}`));
}

test('a finished compilation and its project give no 500 and no reply that breaks the schema', async () => {
  const service = await start();
  const qasm = 'OPENQASM 2.0; qreg q[2]; creg c[2]; CX q[0], q[1]; measure q -> c;';
  const options = { gateset: { two_qudit: { name: 'mine', controlled: '0 1; 1 0' } }, effort: 'low' };
  const { id } = await service.client.compile({ target: { qasm }, options, name: 'fixed', project: 'fixed' });
  const answered = await fuzz(service, { 'path.id': id, 'path.name': 'fixed', 'header.Prefer': 'wait=0.05' }, [
    '--include-method=GET',
    '--include-operation-id-regex=^(assembleWithDictionary|postProcess.*)$',
    '--phases=examples,coverage,fuzzing',
  ]);
  const outputs = ['result', 'assembly', 'target', 'logs', 'events', 'diagram.svg', 'progress.svg'];
  expect([...answered]).toEqual(expect.arrayContaining(outputs.map((output) => `GET /compilations/:id/${output}`)));
});

test('nor does any other request', async () => {
  // Waits are cut short here, and streams left out: on a compilation that nobody runs, they would last to their limit.
  const answered = await fuzz(await start(), { 'query.wait': 0.05, 'header.Prefer': 'wait=0.05' }, [
    '--exclude-operation-id=streamEvents',
  ]);
  expect([...answered]).toEqual(
    expect.arrayContaining(['POST /compilations', 'POST /comparisons', 'PUT /projects/:name']),
  );
});
