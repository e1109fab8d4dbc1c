import { decode, encode } from '../../src/base/codec.js';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import { prepareJob } from '../../src/request/prepare.js';
import { CompilationRun } from '../../src/synthesis/driver/run.js';
import { inlineRunner } from '../../src/synthesis/driver/tasks.js';

export function jobOf(target, options = {}, extensions = NO_EXTENSIONS) {
  return prepareJob(target, [{ seed: 1, ...options }], { extensions, randomSeed: () => 1 }).job;
}

/** A run whose clock stands still unless one is given. */
export function runOf(job, settings = {}) {
  const runner = settings.runner ?? inlineRunner(job, NO_EXTENSIONS);
  return new CompilationRun(job, { extensions: NO_EXTENSIONS, clock: () => 0, ...settings, runner });
}

export async function finish(run) {
  while (!run.stopReason) await run.step();
  return run.result();
}

export function savedCopy(run) {
  return decode(encode(run.checkpoint()));
}
