import { expect, test } from 'vitest';
import { compile, Project, postProcess } from '../../src/index.js';
import { CompilationFolder } from '../../src/library/project-folder.js';
import { expectLadder, LADDER, OFF_THE_LINE } from '../support/wide.js';
import { scratchFolder } from './scratch.js';

test('a project stops a wide circuit, and takes it up again to the circuit of an undisturbed run', async () => {
  const options = { seed: 1, beams: 2, effort: 'low' };
  const folder = scratchFolder();
  const project = await Project.open(folder);
  project.add('ladder', { qasm: LADDER }, { ...options, threads: 1 });
  const controller = new AbortController();
  const [stopped] = await project.run({
    signal: controller.signal,
    onProgress: (_, { fits }) => fits > 0 && controller.abort(),
  });
  expect(stopped.status).toBe('cancelled');
  const partial = project.result('ladder', { partial: true });
  expectLadder(partial);

  const reopened = await Project.open(folder);
  await reopened.run();
  const result = reopened.result('ladder');
  expectLadder(result);
  expect([result.warnings, result.improvements[0]]).toEqual([[], partial.improvements[0]]);
  expect(result.gates).toEqual((await compile({ qasm: LADDER }, { ...options, threads: 2 })).gates);
  expect(reopened.target('ladder')).toEqual({ qasm: LADDER });
  expect(reopened.assemble('ladder')).toContain('measure q[8] -> c[8];');
});

test("a project's result from version 1.0.0 shows the later fields", async () => {
  const project = await Project.open(scratchFolder());
  project.add('cnot', { named: 'cnot' });
  await project.run();
  const result = project.result('cnot');
  const { distance_kind, layout, initial_layout, final_layout, ...earlier } = result;
  CompilationFolder.named(project.folder, 'cnot').write('work/result.json', earlier);
  expect(project.result('cnot')).toEqual(result);
});

test('the default line is named for a circuit with a fence too', async () => {
  const { warnings, distance_kind } = await compile(
    { qasm: `${OFF_THE_LINE} reset q[0];` },
    { effort: 'low', threads: 1, layout: 'fixed' },
  );
  expect([distance_kind, warnings]).toEqual(['bound', [expect.stringContaining('topology: "all"')]]);
});

test('post-processing refuses a condition, and does not drop it', async () => {
  const gates = [{ name: 'CNOT', params: [], qudits: [0, 1], condition: { bits: [0], values: [1] } }];
  await expect(postProcess({ named: 'cnot' }, { qudits: 2, radix: 2, gates }, ['gate_removal'])).rejects.toThrow(
    /under a condition/,
  );
});

test.each(['MEASURE', 'RESET', 'BARRIER'])('an entangler named %s is refused for a wide circuit', async (name) => {
  const gateset = { two_qudit: { name, controlled: '[0 1; 1 0]' } };
  await expect(compile({ qasm: LADDER }, { gateset })).rejects.toMatchObject({
    kind: 'impossible',
    code: 'gate_name_taken',
  });
});
