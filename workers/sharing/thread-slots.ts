import type { AnyJob } from '../../src/job/job.js';
import type { TaskRunner } from '../../src/synthesis/driver/runner.js';
import type { ThreadPool } from '../../src/threads/pool.js';

/** A worker's threads, to be fed one by one: each call of `runner.run` takes a single thread. */
export interface ThreadSlots {
  runner: TaskRunner;
  /** How many calls may be going at once. */
  count: number;
}

export function openThreadSlots(pool: ThreadPool, job: AnyJob): ThreadSlots {
  return {
    runner: pool.open({ ...job, options: { ...job.options, threads: 1 } }),
    count: Math.min(pool.threads, job.options.threads ?? pool.threads),
  };
}
