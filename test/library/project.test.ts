import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Project } from '../../src/index.js';
import { scratchFolder } from './scratch.js';

const SWAP = { named: 'swap' };
const CNOT = { named: 'cnot' };

async function newProject(plugins?) {
  const project = await Project.open(join(scratchFolder(), 'project'), { plugins });
  project.configure({ compiler: 'search', seed: 1, threads: 1 });
  return project;
}

const statuses = (project) => project.status().map(({ name, status }) => `${name} ${status}`);

test('compilations run under shared options, and another handle reads all about them', async () => {
  const project = await newProject();
  project.add('swap', SWAP);
  project.add('x', Buffer.from('0,1\r\n1,0\r\n'), { gateset: 'ZXZXZCNOTLinear', seed: 2 });
  expect(statuses(project)).toEqual(['swap pending', 'x pending']);
  expect(() => project.result('swap')).toThrow('is pending');
  await project.run();

  const other = await Project.open(project.folder);
  expect(other.complete).toBe(true);
  expect(other.result('swap')).toMatchObject({ converged: true, weight: 3 });
  expect(other.options('x')).toMatchObject({ compiler: 'search', seed: 2, gateset: { single_qudit: 'ZXZXZ' } });
  expect(other.target('x')).toEqual({
    matrix: [
      [
        [0, 0],
        [1, 0],
      ],
      [
        [1, 0],
        [0, 0],
      ],
    ],
  });
  expect(other.seconds('swap')).toBe(other.result('swap').seconds);
  expect(other.assemble('swap').match(/^cx /gm)).toHaveLength(3);
  expect(other.logs('swap').join()).toContain('weight 3');
  expect(() => other.result('swpa')).toThrow('Did you mean "swap"?');
});

test('clear with a name removes that compilation alone', async () => {
  const project = await newProject();
  for (const name of ['a', 'b', 'c']) project.add(name, CNOT);
  project.clear('a');
  expect(() => project.clear('z')).toThrow('has no compilation "z"');
  expect(() => project.clear('b', 'c')).toThrow('project.clear takes at most 1 argument');
  await expect(project.run('b')).rejects.toThrow('Give an object of { name,');
  await expect(project.postProcess(['gate_removal'], 'b')).rejects.toThrow('{ name }');
  expect(() => project.configure('timeout')).toThrow('Give an object of options');
  expect(() => project.add('b', SWAP, {}, { handleExisting: 'overwrite' })).toThrow(
    expect.objectContaining({ code: 'name_taken' }),
  );
  await expect(project.run({ goal_weight: 5 })).rejects.toThrow('no setting "goal_weight"');
  expect(statuses(project)).toEqual(['b pending', 'c pending']);
  project.names.forEach(project.remove, project);
  expect(project.names).toEqual([]);
});

test('a project with cancelled work is finished, but not complete', async () => {
  const project = await newProject();
  project.add('a', { named: 'toffoli' });
  expect([project.finished, project.complete]).toEqual([false, false]);
  const stop = new AbortController();
  await project.run({ signal: stop.signal, onProgress: () => stop.abort() });
  expect(statuses(project)).toEqual(['a cancelled']);
  expect([project.finished, project.complete]).toEqual([true, false]);
});

test('a taken name is refused, ignored or overwritten, and bad input changes nothing', async () => {
  const project = await newProject();
  project.add('a', SWAP);
  await project.run();
  expect(() => project.add('a', CNOT)).toThrow('handle_existing');
  expect(project.add('a', CNOT, {}, { handle_existing: 'ignore' })).toBe(false);
  expect(() => project.add('a', '[1 1; 0 1]', {}, { handle_existing: 'overwrite' })).toThrow('unitary');
  expect(() => project.add('b', CNOT, { heuristic: () => 0 })).toThrow('cannot be saved');
  expect(project.result('a').weight).toBe(3);
  project.add('a', CNOT, {}, { handle_existing: 'overwrite' });
  await project.run();
  expect([project.names, project.result('a').weight]).toEqual([['a'], 1]);
});

test('any name stays a name, inside the folder', async () => {
  const project = await newProject();
  const names = ['../up', 'A', 'a', '__proto__', 'con', 'é/\n'];
  for (const name of names) project.add(name, CNOT);
  expect(project.names).toEqual(names);
  expect(readdirSync(join(project.folder, 'compilations'))).toHaveLength(names.length);
  expect(readdirSync(join(project.folder, '..'))).toEqual(['project']);
});

test('reset, remove and clear; options change under started work only by force', async () => {
  const project = await newProject();
  for (const name of ['a', 'b', 'c']) project.add(name, CNOT);
  await project.run();
  expect(() => project.configure({ gateset: 'QubitCZLinear' })).toThrow('force');
  project.configure({ seed: 1 });
  project.configure({ gateset: 'QubitCZLinear', num_tasks: undefined }, { force: true });
  project.reset('b');
  project.remove('c');
  expect(statuses(project)).toEqual(['a completed', 'b pending']);
  await project.run({ name: 'b' });
  expect(project.result('a').gate_counts).toHaveProperty('CNOT', 1);
  expect(project.result('b').gate_counts).toHaveProperty('CZ', 1);
  project.clear();
  expect([project.names, project.sharedOptions]).toEqual([
    [],
    { compiler: 'search', seed: 1, gateset: 'QubitCZLinear' },
  ]);
});

test('one failure is recorded and the rest go on; post-processing replaces results', async () => {
  const broken = () => {
    throw new Error('no luck');
  };
  const project = await newProject([{ heuristics: { broken } }]);
  project.add('bad', SWAP, { heuristic: 'broken' });
  project.add('good', CNOT);
  expect(await project.run()).toMatchObject([
    { status: 'failed', error: expect.stringContaining('no luck') },
    { status: 'completed' },
  ]);
  await project.postProcess(['single_qubit_reduction']);
  expect(project.result('good')).toMatchObject({ converged: true, gates: [{ name: 'CNOT' }] });
});

test("another process's work shows as running and is left alone; once it is killed, run continues it", async () => {
  const project = await newProject();
  project.add('toffoli', { named: 'toffoli' }, { gateset: 'QubitCNOTRing' });
  const script = `
    import { writeSync } from 'node:fs';
    import { Project } from 'gatewright';
    let reports = 0;
    const onProgress = () => {
      if (++reports < 3) return;
      writeSync(1, 'paused');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60000);
    };
    await (await Project.open(process.argv[1])).run({ onProgress, checkpointSeconds: 0 });`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, project.folder], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  expect(await project.run()).toMatchObject([{ status: 'running' }]);
  expect(() => project.reset()).toThrow('is running');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(statuses(project)).toEqual(['toffoli cancelled']);

  const fits: number[][] = [[], []];
  await project.run({ onProgress: (_, progress) => fits[0].push(progress.fits) });
  const { gates } = project.result('toffoli');
  project.reset();
  await project.run({ onProgress: (_, progress) => fits[1].push(progress.fits) });
  expect(gates).toEqual(project.result('toffoli').gates);
  expect(fits[0][0]).toBeGreaterThan(fits[1][0]);
});
