import { decode, encode } from '../../src/library/codec.js';
import { prepareJob } from '../../src/library/prepare.js';
import { NO_EXTENSIONS } from '../../src/synthesis/extensions.js';
import { CompilationRun } from '../../src/synthesis/run.js';
import { inlineRunner } from '../../src/synthesis/tasks.js';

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
