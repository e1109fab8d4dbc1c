// Results are written here by hand, as a worker writes them.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ManualWorker } from '../../scripts/dump/manual-worker.js';
import { assemble, diagramSvg } from '../../src/index.js';
import { packIfLarge } from '../../src/job/packed-gates.js';
import { addedFields } from '../../src/job/result.js';
import { type Service, startService } from '../support/service.js';
import { EVERY_FENCE } from '../writers/fenced.js';
import { op } from '../writers/programs.js';
import { type Calls, callsTo, expectProblem, QUICK, WAIT } from './calls.js';

const QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; h q[0]; reset q[0]; cx q[0], q[1];';

let service: Service;
let api: Calls;
let worker: ManualWorker;
beforeAll(async () => {
  service = await startService({ workers: 0 });
  api = callsTo(service);
  worker = new ManualWorker(service.settings);
});
afterAll(async () => {
  await worker.close();
  await service.stop();
});

function wideResult(links: number) {
  const link = (i: number) => [op('CZ', [i % 3, 3]), op('U3', [3], i, 1 / (i + 1), -0.5), op('U3', [i % 3], 1, 2, 3)];
  const gates = [...Array.from({ length: links }, (_, i) => link(i)).flat(), ...EVERY_FENCE.gates];
  const figures = { converged: true, distance: 1e-20, weight: links, layers: 1, gate_counts: {}, seconds: 2, seed: 1 };
  const improvements = [{ weight: links, distance: 1e-20, seconds: 1 }];
  return {
    ...EVERY_FENCE,
    ...addedFields(4),
    ...figures,
    distance_kind: 'bound',
    endianness: 'big',
    improvements,
    gates,
    stop_reason: 'solved',
  };
}

const LARGE = wideResult(10_001);
const SMALL = wideResult(2);

async function finishWith(...results) {
  const { lease, end } = await worker.claim();
  for (const result of results) {
    const status = result === results.at(-1) ? 'completed' : undefined;
    await lease.save({ workMs: 0, status, result: packIfLarge(result) });
  }
  await end();
  return `/compilations/${lease.id}`;
}

test.each([
  ['large', LARGE, SMALL, 'string'],
  ['small', SMALL, LARGE, 'object'],
])(
  'a %s wide result comes back whole on every route',
  async (_, result, earlier, stored) => {
    expect(typeof packIfLarge(result).gates).toBe(stored);
    const [held, path] = await Promise.all([api.submit({ target: { qasm: QASM } }, WAIT), finishWith(earlier, result)]);
    expect(held.result).toEqual(result);
    expect((await api.get(`${path}/result`)).body).toEqual(result);
    expect((await api.get(`${path}/assembly?language=quil`)).text).toBe(assemble(result, 'quil'));
    expect((await api.get(`${path}/diagram.svg`)).text).toBe(diagramSvg(result));
    expect((await api.get(`${path}/target`)).body).toEqual({ qasm: QASM });
    expectProblem(await api.get(`${path}/assembly?language=openqasm3`), 422, 'gate_not_expressible', '"pulse"');
    expectProblem(
      await api.post(`${path}/assembly`, { dictionary: { CZ: '', U3: '' } }),
      422,
      'gate_not_expressible',
      'MEASURE',
    );
    expectProblem(
      await api.post(`${path}/post-process`, { post_processors: ['gate_removal'] }),
      422,
      'incompatible_options',
    );

    const { matrix, gates } = (await api.get(`${path}/result?include=matrices`)).body;
    expect(matrix).toBeUndefined();
    expect(gates.slice(-7).map((gate) => gate.matrix?.length)).toEqual([
      2,
      undefined,
      undefined,
      undefined,
      4,
      undefined,
      undefined,
    ]);

    expect((await api.get(`${path}/events`)).text).toContain(`"weight":${result.weight},`);
    expect((await api.get(`${path}/progress.svg`)).text).toContain('<circle');

    await api.post(`${path}/reset`);
    expect(await service.redis.client.hexists(worker.connection.key(`c:${held.id}`), 'gates')).toBe(0);
  },
  120_000,
);

test('a result as version 1.0.0 stored it shows the later fields', async () => {
  await api.submit(QUICK);
  const opening = { converged: true, distance: 0, global_phase: 0, qudits: 2, radix: 2, endianness: 'big' };
  const rest = {
    weight: 0,
    layers: 0,
    gate_counts: {},
    gates: [],
    stop_reason: 'solved',
    improvements: [],
    seconds: 0,
    seed: 1,
  };
  const path = await finishWith({ ...opening, ...rest });
  const later = { distance_kind: 'exact', layout: 'fixed', initial_layout: [0, 1], final_layout: [0, 1] };
  expect((await api.get(`${path}/result`)).body).toEqual({ ...opening, ...rest, ...later });
});
