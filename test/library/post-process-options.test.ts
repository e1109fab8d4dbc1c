import { beforeAll, describe, expect, it } from 'vitest';
import { compile, postProcess } from '../../src/index.js';

const target = { named: 'toffoli' };

describe('post-processing under other options than the circuit was made with', () => {
  let result: Awaited<ReturnType<typeof compile>>;
  beforeAll(async () => {
    result = await compile(target, { seed: 1, goal_weight: 8, threads: 1 });
  });
  const processed = (options) => postProcess(target, result, ['gate_removal'], { threads: 1, ...options });

  it('rewrites its single-qubit gates for the new gateset', async () => {
    const { converged, gate_counts } = await processed({ gateset: { single_qudit: 'ZXZXZ' } });
    expect(converged).toBe(true);
    expect(Object.keys(gate_counts).sort()).toEqual(['CNOT', 'RZ', 'SX']);
  });

  it('refuses a weight limit below its weight before any work', async () => {
    await expect(processed({ weight_limit: 3 })).rejects.toMatchObject({
      code: 'incompatible_options',
      message: expect.stringContaining('weighs 8, but options.weight_limit is 3'),
    });
  });

  it('refuses a structure that it does not have', async () => {
    const options = { compiler: 'fit', structure: [{ name: 'RX', qudits: [0] }] };
    await expect(processed(options)).rejects.toMatchObject({ code: 'incompatible_options' });
  });
});
