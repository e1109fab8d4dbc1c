// The service on the oldest release of each major version of Node that `engines` allows, as far as conda-forge has them.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import semver from 'semver';
import { expect, test } from 'vitest';
import { Client } from '../../src/index.js';
import { servedAt, start } from '../cli/run.js';
import { scratchFolder } from '../library/scratch.js';

const allowed = JSON.parse(readFileSync('package.json', 'utf8')).engines.node;

const CHANNEL = ['--override-channels', '-c', 'conda-forge'];

function listReleases() {
  if (spawnSync('micromamba', ['--version']).error) throw new Error('These tests need micromamba on the PATH.');
  const found = execFileSync('micromamba', ['search', ...CHANNEL, '--json', 'nodejs'], { maxBuffer: 2 ** 28 });
  const versions = JSON.parse(String(found)).result.pkgs.map(({ version }) => version);
  return semver.sort([...new Set(versions)].filter((version) => semver.valid(version)));
}

const releases = listReleases();
const supported = releases.filter((version) => semver.satisfies(version, allowed));
const majors = [...new Set(supported.map((version) => semver.major(version)))];

/** Starts the service on the first of these that installs: a mirror may list a release without holding it. */
function serveOnFirstOf(versions: string[]) {
  const cwd = scratchFolder();
  const failures = [];
  for (const version of versions) {
    const prefix = join(cwd, version);
    const install = spawnSync('micromamba', ['create', '-qy', '-p', prefix, ...CHANNEL, `nodejs==${version}`]);
    if (install.status === 0) {
      const node = join(prefix, 'bin/node');
      expect(String(execFileSync(node, ['--version'])).trim()).toBe(`v${version}`);
      console.log(`Node ${version}${failures.length > 0 ? `, since ${failures.length} older did not install` : ''}`);
      // With nothing on the PATH it runs the WebAssembly Redis, which asks the most of Node.
      return start(node, [resolve('dist/src/cli/main.js'), 'serve'], {
        cwd,
        env: { PATH: '', PORT: '0', THREADS: '1' },
      });
    }
    failures.push(`${version}: ${install.stderr}`);
  }
  throw new Error(`None of [${versions}] could be installed.\n${failures.join('\n')}`);
}

test('conda-forge has a release of each major version that engines names', () => {
  expect(majors).toEqual(expect.arrayContaining(allowed.split('||').map((range) => semver.minVersion(range).major)));
});

test.each(majors)('the oldest Node %i serves its docs, compiles and stops', async (major) => {
  const service = serveOnFirstOf(supported.filter((version) => semver.major(version) === major));
  const url = await servedAt(service);
  expect((await fetch(`${url}/docs/static/swagger-ui.css`)).status).toBe(200);
  expect((await new Client(url).compile({ target: { named: 'swap' } })).result.weight).toBe(3);
  process.kill(service.pid, 'SIGTERM');
  expect((await service.ended).status).toBe(0);
});

test('on the newest Node that is too old, the service says which it needs', async () => {
  const service = serveOnFirstOf(releases.filter((version) => semver.satisfies(version, '22 <22.12')).reverse());
  expect(await service.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/This is Node 22\.\d+\.\d+\. The API needs .*22\.12/),
  });
});
