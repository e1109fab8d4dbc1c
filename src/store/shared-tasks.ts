import { decode, encode } from '../library/codec.js';
import type { Job } from '../synthesis/job.js';
import type { Task } from '../synthesis/runner.js';
import type { Connection } from './connection.js';
import { unpackJob } from './packed-job.js';
import { OFFER_TASKS, TAKE_TASK } from './scripts/leases.js';
import type { Invitation } from './turn-queue.js';

export type NumberedTask = [index: number, task: Task];

/** A helper's outcome of one task. */
export interface Report extends Invitation {
  index: number;
  outcome: unknown;
}

/** What arrives on a worker's own channel: a report, or the token of a lease that must stop. */
export type WorkerMessage = { stop: string } | { report: Report };

type Batch = Pick<Invitation, 'id' | 'token' | 'batch'>;

/** The tasks of a batch, in a list from which its owner and its helpers each take the next. */
export class SharedTasks {
  constructor(private readonly connection: Connection) {}

  /** Returns how many workers are idle. With none, nothing is stored. */
  offer({ id, token, batch }: Batch, tasks: NumberedTask[]): Promise<number> {
    return this.connection.run<number>(OFFER_TASKS, { id, token, batch, tasks: tasks.map(encode).join('\n') });
  }

  /** Undefined when all are taken or the batch is over. */
  async take({ id, token, batch }: Batch, report?: Report): Promise<NumberedTask | undefined> {
    const message = report && encode({ report } satisfies WorkerMessage);
    const text = await this.connection.run<string | null>(TAKE_TASK, { id, token, batch, report: message });
    return text ? decode<NumberedTask>(text) : undefined;
  }

  /** Undefined once the owner that invited us has let go of the compilation. */
  async job({ id, token }: Batch): Promise<Job | undefined> {
    const key = this.connection.key(`c:${id}`);
    const [holder, job, options] = await this.connection.send((redis) => redis.hmget(key, 'token', 'job', 'options'));
    return holder === token ? unpackJob({ job: job as string, options: JSON.parse(options as string) }) : undefined;
  }
}
