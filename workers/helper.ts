import type { Report, SharedTasks } from '../src/store/shared-tasks.js';
import type { Invitation } from '../src/store/turn-queue.js';
import type { Job } from '../src/synthesis/job.js';
import type { TaskRunner } from '../src/synthesis/runner.js';
import type { ThreadPool } from '../src/threads/pool.js';

/** How many of a pool's threads may work on the job. */
export function laneCount(job: Job, pool: ThreadPool): number {
  return Math.min(pool.threads, job.options.threads ?? pool.threads);
}

/** Runs tasks of other workers' batches. Whatever it drops, the owner runs. */
export class Helper {
  /** The last job helped with stays open, as its next batch is likely to follow. */
  private last: { token: string; runner: TaskRunner; lanes: number } | undefined;

  constructor(
    private readonly pool: ThreadPool,
    private readonly tasks: SharedTasks,
  ) {}

  /** Returns how many tasks it ran. */
  async help(invitation: Invitation, signal: AbortSignal): Promise<number> {
    if (this.last?.token !== invitation.token) {
      const job = await this.tasks.job(invitation);
      if (!job) return 0;
      this.last?.runner.close();
      this.last = { token: invitation.token, runner: this.pool.open(job), lanes: laneCount(job, this.pool) };
    }
    const { runner, lanes } = this.last;
    let done = 0;
    const work = async (): Promise<void> => {
      let next = await this.tasks.take(invitation);
      while (next) {
        const outcomes = await runner.run([next[1]], signal);
        if (!outcomes) return;
        done++;
        const report: Report = { ...invitation, index: next[0], outcome: outcomes[0] };
        next = await this.tasks.take(invitation, report);
      }
    };
    await Promise.all(Array.from({ length: lanes }, work));
    return done;
  }
}
