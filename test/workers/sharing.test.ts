import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useStore } from '../store/fixture.js';
import { finished, OWNER, reaches, submission, submit, undisturbedGates } from '../support/compilations.js';
import { extensions, PLUGINS } from './misbehaving.js';

const open = useStore();
const shared = (options) =>
  submission({ named: 'toffoli' }, { compiler: 'search', seed: 1, workers: 4, ...options }, extensions);

test('helpers run some of the tasks, the circuit is the same, and nothing of theirs stays behind', async () => {
  const { store, workerProcess, dataKeys } = await open();
  const workers = await Promise.all([workerProcess(), workerProcess({ THREADS: '2' })]);
  const search = shared({ multistart: 8 });
  const id = await submit(store, search);
  expect((await finished(store, id)).result.gates).toEqual(await undisturbedGates(search));
  const helped = await Promise.any(workers.map((worker) => worker.line(/Helped/)));
  expect(JSON.parse(helped).compilation_id).toBe(id);
  await store.compilations.delete(OWNER, id);
  await vi.waitFor(async () => expect(await dataKeys()).toEqual([]), 30_000);

  // More such compilations than workers: none waits for a helper.
  const ids = await Promise.all([1, 2, 3, 4].map(() => submit(store, shared())));
  const expected = await undisturbedGates(shared());
  for (const each of ids) expect((await finished(store, each)).result.gates).toEqual(expected);
});

test('a helper that dies with a task in hand costs no result', async () => {
  const { store, workerProcess, env } = await open({ PLUGINS, LOCK_SECONDS: '3600' });
  const signalFile = join(tmpdir(), env.QUEUE_PREFIX);
  onTestFinished(() => rmSync(signalFile, { force: true }));
  const owner = await workerProcess({ DAWDLE_MS: '5', WAIT_FOR_FILE: signalFile });
  const search = shared({ solver: 'fragile', weight_limit: 1, multistart: 1 });
  const helper = await workerProcess({ DIE_IN_SOLVER: 'yes' });
  // Held still, so that the other worker is the owner.
  helper.child.kill('SIGSTOP');
  const id = await submit(store, search);
  await reaches(store, id, 'running');
  helper.child.kill('SIGCONT');
  expect(await helper.exited).toBe('SIGKILL');
  writeFileSync(signalFile, '');
  const { result, resumes } = await finished(store, id);
  expect(resumes).toBe(0);
  expect(result.gates).toEqual(await undisturbedGates(search, extensions));
  expect(owner.child.exitCode).toBeNull();
});
