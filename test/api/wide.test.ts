// A wide circuit through the whole service: by the client, and by the executable.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { gatewright } from '../cli/run.js';
import { type Service, startService } from '../support/service.js';
import { expectLadder, LADDER, LADDER_WEIGHT, OFF_THE_LINE } from '../support/wide.js';
import { callsTo, QUICK } from './calls.js';

let service: Service;
beforeAll(async () => {
  service = await startService({ env: { SLICE_SECONDS: '0.2' } });
});
afterAll(() => service.stop());

const target = { qasm: LADDER };

test('it stops at goal_weight, and its events tell each gain that was shown', async () => {
  const { client } = service;
  const { id } = await client.submit({ target, options: { seed: 1, goal_weight: 30, effort: 'max' } });
  const weights = [];
  for await (const { type, data } of client.events(id)) if (type === 'improvement') weights.push(data.weight);
  const { body: result } = await callsTo(service).get(`/compilations/${id}/result`);
  expectLadder(result);
  expect(result).toMatchObject({ stop_reason: 'solved', layout: 'fixed', weight: weights.at(-1) });
  expect(result.weight).toBeLessThanOrEqual(30);
  expect(weights).toEqual(result.improvements.map(({ weight }) => weight));
  expect((await client.status(id)).progress).toMatchObject({ converged: true, best_weight: result.weight });
  expect(await client.target(id)).toEqual(target);
});

test('it shows its best so far, lets a small job pass, is cancelled, and goes on', async () => {
  const { client } = service;
  const { id } = await client.submit({ target, options: { seed: 1, effort: 'max' } });
  await vi.waitUntil(async () => (await client.status(id)).progress.converged, { timeout: 60_000 });
  const first = await client.result(id, { partial: true });
  expectLadder(first);
  expect(first.stop_reason).toBeNull();
  expect((await client.compile(QUICK)).result.converged).toBe(true);

  const { status, progress } = await client.cancel(id);
  const cancelled = await client.result(id);
  expectLadder(cancelled);
  expect([status, cancelled.stop_reason, cancelled.weight]).toEqual(['cancelled', 'cancelled', progress.best_weight]);

  await client.run(id, { timeout: 0.5 });
  await client.wait(id);
  const resumed = await client.result(id);
  expectLadder(resumed);
  expect(resumed.stop_reason).toBe('timeout');
  expect(resumed.weight).toBeLessThanOrEqual(cancelled.weight);
  expect(resumed.improvements[0]).toEqual(first.improvements[0]);
});

test('fences come back, and the assembly is the same program again', async () => {
  const fences = 'reset a[0];\nbarrier a[0], a[1];\nmeasure a[1] -> m[1];\nif (m == 2) cx a[0], a[1];\nglow(0.5) a[0];';
  const qasm = `OPENQASM 2.0;\ninclude "qelib1.inc";\nopaque glow(t) x;\nqreg a[2];\ncreg m[2];\n${fences}\n`;
  const options = { barriers: 'keep' };
  const { id, result } = await callsTo(service).compile({ target: { qasm }, options });
  const text = await service.client.assembly(id);
  expect(text).toContain(fences);
  expect((await service.client.compile({ target: { qasm: text }, options })).result.gates).toEqual(result.gates);
});

test('the default line is named when it makes a circuit longer, and only then', async () => {
  const warningsOf = async (gateset) => {
    const { warnings, result } = await service.client.compile({
      target: { qasm: OFF_THE_LINE },
      options: { gateset, effort: 'low' },
    });
    return [result.weight > result.input_weight, warnings];
  };
  expect(await warningsOf({ two_qudit: 'CZ' })).toEqual([true, [expect.stringContaining('topology: "all"')]]);
  expect(await warningsOf({ topology: 'linear' })).toEqual([true, []]);
  expect(await warningsOf({ topology: 'all' })).toEqual([false, []]);
});

test.each(['here', 'on a server'])('the executable compiles %s, and sums the circuit up', async (where) => {
  const run = (flags: string, input: string) =>
    gatewright(['compile', '-', ...flags.split(' '), ...(where === 'here' ? [] : ['--server', service.url])], { input })
      .ended;
  const { status, stdout, stderr } = await run('--topology ring --layout free --goal-weight 1000 --json', LADDER);
  const result = JSON.parse(stdout);
  expectLadder(result);
  expect(status).toBe(0);
  expect(stderr).toContain(`${LADDER_WEIGHT} in, ${result.weight} out`);
  expect(stderr).toContain(
    `Initial layout: ${result.initial_layout.join(' ')}\nFinal layout:   ${result.final_layout.join(' ')}\n`,
  );
  expect(stderr).toContain('distance at most');
  expect((await run('--effort low --quiet', OFF_THE_LINE)).stderr).toMatch(/^Warning: .*topology: "all".*\n$/);
});
