import { existsSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Client } from '../../src/index.js';
import { expectGone, family, servedAt, start, survivors } from '../cli/run.js';
import { scratchFolder } from '../library/scratch.js';
import { plainEnvironment, succeed } from './shell.js';

const NOBODY = 65_534;

test('in a fresh clone, for a user with only Node and npm, npm start gives a service that keeps its results', async () => {
  const HOME = scratchFolder();
  const [cwd, PATH] = [join(HOME, 'clone'), join(HOME, 'bin')];
  await succeed('git', ['clone', '--quiet', '--no-hardlinks', '.', cwd]);
  mkdirSync(PATH);
  for (const name of ['node', 'npm', 'sh']) {
    symlinkSync(realpathSync((await succeed('sh', ['-c', `command -v ${name}`])).trim()), join(PATH, name));
  }
  const isRoot = process.getuid?.() === 0;
  if (isRoot) await succeed('chown', ['-hR', `${NOBODY}:${NOBODY}`, HOME]);
  const npm_config_registry = (await succeed('npm', ['config', 'get', 'registry'])).trim();
  const env = {
    ...plainEnvironment(),
    HOME,
    PATH,
    PORT: '0',
    npm_config_registry,
    npm_config_cache: join(HOME, 'cache'),
  };
  const npmStart = () => start(join(PATH, 'npm'), ['start'], { cwd, env, ...(isRoot && { uid: NOBODY, gid: NOBODY }) });

  const first = npmStart();
  await first.prints(/WebAssembly/);
  const [curl] = await first.prints(/curl .*\n/);
  const { id, result } = JSON.parse(await succeed('sh', ['-c', curl]));
  expect(result).toMatchObject({ converged: true, weight: 8 });
  const interrupted = family(first.pid);
  process.kill(-first.pid, 'SIGINT');
  expect((await first.ended).stderr).not.toContain('EBADENGINE');
  expect(survivors(interrupted)).toEqual([]);

  rmSync(join(cwd, 'node_modules/fastify'), { recursive: true });
  const second = npmStart();
  expect((await new Client(await servedAt(second)).result(id)).gates).toEqual(result.gates);
  expect(existsSync(join(cwd, 'node_modules/fastify'))).toBe(true);
  const terminated = family(second.pid);
  process.kill(second.pid, 'SIGTERM');
  await second.ended;
  expect(survivors(terminated)).toEqual([]);

  const third = npmStart();
  await servedAt(third);
  const orphaned = family(third.pid);
  process.kill(third.pid, 'SIGKILL');
  await expectGone(orphaned);
  expect((await third.ended).stderr).not.toMatch(/Installing|Building/);
});
