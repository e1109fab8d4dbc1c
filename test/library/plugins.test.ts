import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import { loadPlugins } from '../../src/plugins/load.js';
import { addPlugin } from '../../src/plugins/register.js';
import { scratchFolder } from './scratch.js';

test('modules add up, with default exports, named ones or CommonJS', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a.mjs'), 'export const heuristics = { a: () => 0 };');
  writeFileSync(join(folder, 'b.cjs'), 'module.exports = { heuristics: { constructor: () => 0 } };');
  const { heuristics, gatesets } = await loadPlugins([
    'examples/plugin.js',
    join(folder, 'a.mjs'),
    join(folder, 'b.cjs'),
  ]);
  expect([...heuristics.keys()]).toEqual(['eager', 'a', 'constructor']);
  expect(gatesets.get('TrappedIons')).toMatchObject({ two_qudit: [{ name: 'XX', weight: 1 }], radix: 2 });
  expect(NO_EXTENSIONS.heuristics.size).toBe(0);
});

test('a module that is missing, or takes a taken name, is named in the error', async () => {
  await expect(loadPlugins(['./no-such-plugin.js'])).rejects.toThrow('"./no-such-plugin.js" (PLUGINS)');
  await expect(loadPlugins(['./examples/plugin.js', './examples/plugin.js'])).rejects.toThrow(
    '"eager" in heuristics is taken',
  );
});

test.each([
  [{}, /A plug-in is an object/],
  [{ post_processors: {} }, /Did you mean "postProcessors"/],
  [{ heuristics: [() => 0] }, /keys are the names/],
  [{ heuristics: { h: 3 } }, /heuristics.h is 3. It must be a function/],
  [{ solvers: { s: { minimise() {} } } }, /needs/],
  [{ gates: { G: { matrix() {} } } }, /radix/],
  [{ gates: { CNOT: { matrix() {}, radix: 2, qudits: 2, parameters: 0 } } }, /taken/],
  [{ gates: { G: { matrix: () => [[1]], radix: 2, qudits: 1, parameters: 0 } } }, /gates.G.*2 × 2 Matrix/],
  [{ postProcessors: { auto: () => {} } }, /taken/],
  [{ assemblers: { qiskit: () => '' } }, /taken/],
  [{ gatesets: { QubitCNOTRing: {} } }, /taken/],
  [{ gatesets: { Mine: { topolgy: 'all' } } }, /Did you mean "topology"/],
])('refusal %#', (plugin, message) => {
  expect(() => addPlugin(NO_EXTENSIONS, plugin)).toThrow(message);
});
