import type { Redis } from 'ioredis';
import { decode, encode } from '../base/codec.js';
import type { AnyJob } from '../job/job.js';
import type { Task } from '../synthesis/driver/runner.js';
import type { Connection } from './connection.js';
import { unpackJob, unpackOptions } from './packed-job.js';
import { firstAttempt } from './redis/client.js';
import { OFFER_TASKS, TAKE_TASKS } from './scripts/leases.js';
import type { Invitation } from './turn-queue.js';

/** How long a helper waits for the next batch before it goes back to the queue. */
export const LINGER_MS = 50;

/** Neighbouring tasks of one batch, which one thread runs. */
export interface Bundle {
  token: string;
  batch: number;
  /** Its place among the batch's bundles. */
  index: number;
  tasks: Task[];
}

/** A helper's outcomes of one bundle. */
export interface Report extends Omit<Bundle, 'tasks'> {
  seat: number;
  outcomes: unknown[];
}

/** What arrives on a worker's own channel: a report, or the token of a lease that must stop. */
export type WorkerMessage = { stop: string } | { report: Report };

type Owner = Pick<Invitation, 'id' | 'token'>;

/** The bundles of a compilation's present batch, in a list from which its owner and its helpers each take the next. */
export class SharedTasks {
  private blocking: Redis | undefined;

  constructor(private readonly connection: Connection) {}

  /** Returns how many workers have no compilation of their own. With none, nothing is stored. */
  offer({ id, token }: Owner, bundles: Bundle[]): Promise<number> {
    return this.connection.run<number>(OFFER_TASKS, { id, token, bundles: bundles.map(encode).join('\n') });
  }

  /** `leave` when the owner has let go or, for a helper, when a compilation is waiting for a worker. */
  async take({ id, token }: Owner, as: 'owner' | 'helper', report?: Report): Promise<Bundle | 'empty' | 'leave'> {
    const message = report && encode({ report } satisfies WorkerMessage);
    const text = await this.connection.run<string>(TAKE_TASKS, { id, token, as, report: message });
    return text === 'empty' || text === 'leave' ? text : decode<Bundle>(text);
  }

  /** The first bundle of the owner's next batch, if that comes soon. */
  async linger({ id, token }: Owner): Promise<Bundle | undefined> {
    this.blocking ??= this.connection.redis.duplicate();
    const { blocking } = this;
    await firstAttempt(blocking);
    const popped = await this.connection.send(() =>
      blocking.blpop(this.connection.key(`c:${id}:tasks`), LINGER_MS / 1000),
    );
    const bundle = popped && decode<Bundle>(popped[1]);
    return bundle?.token === token ? bundle : undefined;
  }

  /** Undefined once the owner has let go of the compilation. */
  async job({ id, token }: Owner): Promise<AnyJob | undefined> {
    const key = this.connection.key(`c:${id}`);
    const [holder, job, options] = await this.connection.send((redis) => redis.hmget(key, 'token', 'job', 'options'));
    return holder === token ? unpackJob({ job: job as string, options: unpackOptions(options as string) }) : undefined;
  }

  close(): void {
    this.blocking?.disconnect();
  }
}
