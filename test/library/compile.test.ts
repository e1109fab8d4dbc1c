import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  assemble,
  type Circuit,
  type Compiled,
  type CompileOptions,
  circuitMatrix,
  compare,
  compile,
  findGate,
  fromRows,
  type Gate,
  namedUnitary,
  OptionSet,
  type Pool,
  postProcess,
  SOLVERS,
  type Solver,
  startPool,
} from '../../src/index.js';
import { scratchFolder } from './scratch.js';

const SWAP = { named: 'swap' };
const CNOT = { named: 'cnot' };
const TOFFOLI = { named: 'toffoli' };
const SEARCH: CompileOptions = { compiler: 'search', gateset: 'QubitCNOTRing', seed: 3, threads: 1 };
const EXAMPLE = './examples/plugin.js';

/** Controls that abort at the nth better circuit. */
function abortingAt(count: number) {
  const controller = new AbortController();
  let seen = 0;
  return { signal: controller.signal, onProgress: () => void (++seen === count && controller.abort()) };
}

let undisturbed: Compiled;
beforeAll(async () => {
  undisturbed = await compile(TOFFOLI, SEARCH);
});

test('the circuit is the target, and the logger and progress follow the work', async () => {
  const lines: string[] = [];
  const weights: unknown[] = [];
  const controls = {
    logger: { log: (line) => lines.push(line) },
    onProgress: ({ best_weight }) => weights.push(best_weight),
  };
  const result = await compile(namedUnitary('swap'), new OptionSet({ blas_threads: 2 }), controls);
  expect(result).toMatchObject({
    converged: true,
    weight: 3,
    options: { compiler: 'auto' },
    warnings: [expect.stringContaining('BLAS')],
  });
  expect(compare(namedUnitary('swap'), circuitMatrix(result)).value).toBeLessThan(1e-10);
  expect(weights.at(-1)).toBe(3);
  expect(lines.join('\n')).toMatch(/^Warning: blas_threads.*weight 3/s);
});

test('verbosity 0 logs nothing', async () => {
  const lines: string[] = [];
  await compile(CNOT, { verbosity: 0 }, { logger: { log: (line) => lines.push(line) } });
  expect(lines).toEqual([]);
});

test('a timer can abort work in this thread, which gives the best so far', async () => {
  const controller = new AbortController();
  const controls = {
    signal: controller.signal,
    onProgress: ({ best_weight }) => best_weight !== null && setTimeout(() => controller.abort()),
  };
  const result = await compile({ named: 'qft', qudits: 4 }, { compiler: 'search', threads: 1 }, controls);
  expect(result).toMatchObject({ stop_reason: 'cancelled', converged: false });
  await expect(compile(CNOT, {}, { signal: AbortSignal.abort(new Error('too late')) })).rejects.toThrow('too late');
});

describe('checkpoints', () => {
  test('an aborted run goes on from its file, under its own seed, to the same circuit', async () => {
    const checkpoint = join(scratchFolder(), 'deep', 'toffoli.json');
    const first = await compile(TOFFOLI, SEARCH, { checkpoint, ...abortingAt(2) });
    expect(first.stop_reason).toBe('cancelled');
    const second = await compile(TOFFOLI, { ...SEARCH, seed: undefined, timeout: 100 }, { checkpoint });
    expect(second.gates).toEqual(undisturbed.gates);
    expect(second.improvements.slice(0, first.improvements.length)).toEqual(first.improvements);
  });

  test("another compilation's is refused and kept; a damaged one starts anew with a warning", async () => {
    const checkpoint = join(scratchFolder(), 'swap.json');
    await compile(SWAP, SEARCH, { checkpoint });
    const saved = readFileSync(checkpoint, 'utf8');
    await expect(compile(CNOT, SEARCH, { checkpoint })).rejects.toMatchObject({ code: 'checkpoint_mismatch' });
    await expect(compile(SWAP, { ...SEARCH, seed: 4 }, { checkpoint })).rejects.toMatchObject({
      code: 'checkpoint_mismatch',
    });
    expect(readFileSync(checkpoint, 'utf8')).toBe(saved);
    for (const damaged of [saved.slice(0, 200), saved.replace('"earlier"', '"other"')]) {
      writeFileSync(checkpoint, damaged);
      expect(await compile(SWAP, SEARCH, { checkpoint })).toMatchObject({
        weight: 3,
        warnings: [expect.stringContaining('damaged')],
      });
    }
  });

  test('a file that is no checkpoint is never overwritten', async () => {
    const checkpoint = join(scratchFolder(), 'matrix.csv');
    writeFileSync(checkpoint, '0,1\n1,0\n');
    await expect(compile(SWAP, SEARCH, { checkpoint })).rejects.toMatchObject({ code: 'checkpoint_mismatch' });
    expect(readFileSync(checkpoint, 'utf8')).toBe('0,1\n1,0\n');
  });

  test("a store of the caller's is saved to along the way", async () => {
    const texts: string[] = [];
    await compile(SWAP, SEARCH, {
      checkpoint: { load: () => undefined, save: async (text) => texts.push(text) },
      checkpointSeconds: 0,
    });
    expect(texts.length).toBeGreaterThan(2);
    const resumed = await compile(SWAP, SEARCH, { checkpoint: { load: async () => texts[1], save: () => {} } });
    expect(resumed).toMatchObject({ converged: true, weight: 3, warnings: [] });
  });
});

describe('code in the options', () => {
  test('a heuristic, a solver and a post-processor are all used', async () => {
    const used = new Set();
    const inner = SOLVERS.get('least_squares') as Solver;
    const result = await compile(SWAP, {
      seed: 1,
      heuristic: ({ weight }) => used.add('heuristic') && weight,
      solver: { needs: 'residuals', minimise: (...args) => used.add('solver') && inner.minimise(...args) },
      post_processors: [(circuit) => used.add('post-processor') && circuit],
    });
    expect(result).toMatchObject({ converged: true, weight: 3 });
    expect(used).toEqual(new Set(['heuristic', 'solver', 'post-processor']));
  });

  test('a bare function is a comparison without derivatives, alone or in an objective', async () => {
    const value = (target, actual) => compare(target, actual).value;
    const base = { seed: 1, threshold: 1e-6, compiler: 'search' } as const;
    const expected = { converged: true, options: { solver: 'cobyla' } };
    expect(await compile('[0 1; 1 0]', { ...base, error_func: value })).toMatchObject(expected);
    expect(
      await compile('[0 1; 1 0]', { ...base, objective: () => ({ error: { value }, evaluate: { value } }) }),
    ).toMatchObject(expected);
    await expect(compile(CNOT, { error_func: value, solver: 'bfgs' })).rejects.toMatchObject({ kind: 'impossible' });
  });

  test('a gate serves in a structure and, with its parameters fixed, in a gateset', async () => {
    const matrix = ([angle]) =>
      fromRows([
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, [Math.cos(angle), Math.sin(angle)]],
      ]);
    const gate = { name: 'MY_PHASE', radix: 2, qudits: 2, parameters: 1, matrix } as unknown as Gate;
    const structure = [
      { gate, qudits: [0, 1] },
      { gate: findGate('RZ', 2) as Gate, qudits: [0], params: [0] },
    ];
    const fitted = await compile(matrix([0.7]), { structure, seed: 1 });
    expect(fitted.options.solver).toBe('cobyla');
    expect(Math.cos(fitted.gates[0].params[0])).toBeCloseTo(Math.cos(0.7), 4);
    expect(assemble(fitted, 'ibmopenqasm', { plugins: [{ gates: { MY_PHASE: gate } }] })).toContain('OPENQASM 2.0');
    const found = await compile(CNOT, { gateset: { two_qudit: { gate, params: [Math.PI / 2] } }, seed: 1 });
    expect(found).toMatchObject({ converged: true, gate_counts: { MY_PHASE: 2 } });
    await expect(compile(CNOT, { gateset: { two_qudit: { gate } } })).rejects.toThrow('parameters are open');
  });
});

describe('threads', () => {
  let pool: Pool;
  beforeAll(async () => {
    pool = await startPool({ threads: 2, plugins: [EXAMPLE] });
  });
  afterAll(() => pool.close());

  test("a pool, or a compilation's own threads, give the circuit that this thread does", async () => {
    const options = { ...SEARCH, threads: null };
    expect((await compile(TOFFOLI, options, { pool })).gates).toEqual(undisturbed.gates);
    const wide = [
      { named: 'identity', qudits: 5 },
      { compiler: 'search', seed: 1 },
    ] as const;
    expect((await compile(...wide)).gates).toEqual((await compile(wide[0], { ...wide[1], threads: 1 })).gates);
  });

  test('the example plug-in works on them', async () => {
    const result = await compile(CNOT, { gateset: 'TrappedIons', heuristic: 'eager', seed: 1 }, { pool });
    expect(result).toMatchObject({ converged: true, gate_counts: { XX: 1 } });
    const { default: plugin } = await import('../../examples/plugin.js');
    expect(assemble(result, 'table', { plugins: [plugin] })).toMatch(/^XX\t[01],[01]\t$/m);
  });

  test('a pool that lacks a plug-in, or is no pool, is refused', async () => {
    const module = join(scratchFolder(), 'other.mjs');
    writeFileSync(module, 'export const heuristics = { flat: () => 0 };');
    await expect(compile(CNOT, {}, { pool, plugins: [module] })).rejects.toThrow('has not loaded');
    await expect(compile(CNOT, {}, { pool: { ...pool } })).rejects.toThrow('startPool');
  });
});

describe('postProcess', () => {
  const cnot = { name: 'CNOT', params: [], qudits: [0, 1] };
  const wasteful: Circuit = { qudits: 2, radix: 2, gates: [cnot, cnot, cnot] };

  test('shortens any circuit in the gateset', async () => {
    expect(await postProcess(CNOT, wasteful, ['gate_removal'], { seed: 1 })).toMatchObject({
      converged: true,
      weight: 1,
    });
  });

  test("keeps a result's gateset", async () => {
    const first = await compile(CNOT, { gateset: 'QubitCZLinear', compiler: 'search', seed: 1 });
    const second = await postProcess(CNOT, first, ['single_qubit_reduction'], { seed: 1 });
    expect(second).toMatchObject({ converged: true, gate_counts: { CZ: 1 } });
    expect(second.gates.length).toBeLessThan(first.gates.length);
  });

  test('refuses a circuit for another target', async () => {
    await expect(postProcess(TOFFOLI, wasteful, ['gate_removal'])).rejects.toMatchObject({ code: 'size_mismatch' });
  });
});
