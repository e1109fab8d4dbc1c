import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../library/scratch.js';
import { startService } from '../support/service.js';
import { succeed } from './shell.js';

// `npm start` itself is run by fresh-clone.test.ts.
const examples = [...readFileSync('README.md', 'utf8').matchAll(/^```(sh|js)\n(.*?)^```/gms)].map(
  ([, language, code]) => ({
    language,
    code,
  }),
);

let service: Awaited<ReturnType<typeof startService>>;
beforeAll(async () => {
  service = await startService();
});
afterAll(() => service.stop());

/** A folder in which the checkout is installed. */
function project() {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/gatewright'));
  symlinkSync(resolve('dist/src/cli/main.js'), join(folder, 'node_modules/.bin/gatewright'));
  return folder;
}

test('the README has examples in both languages', () => {
  expect(new Set(examples.map(({ language }) => language))).toEqual(new Set(['sh', 'js']));
});

test.each(examples)('example %# prints what it says', async ({ language, code }) => {
  const program = code.replaceAll('http://127.0.0.1:3000', service.url);
  const [command, ...args] = language === 'sh' ? ['bash', '-ec'] : [process.execPath, '--input-type=module', '-e'];
  const printed = await succeed(command, [...args, program], { cwd: project() });
  const promises = [...code.matchAll(/(?:#|\/\/) → (.*)/g)].map(([, text]) => text);
  expect(promises).not.toEqual([]);
  for (const promise of promises) expect(printed).toContain(promise);
});
