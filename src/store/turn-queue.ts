import { Queue } from 'bullmq';
import type { Logger } from 'pino';
import type { Connection } from './connection.js';
import { isOutage } from './errors.js';
import { QUEUE_NAME } from './scripts/bullmq-keys.js';
import { SPARE_TURNS, SWEEP } from './scripts/fleet.js';

export const SWEEP_PERIOD_MS = 500;

/** The data of a `help` job: an invitation to run tasks of another worker's compilation. */
export interface Invitation {
  id: string;
  /** The token of the worker that owns the compilation. */
  token: string;
  /** Tells the helpers apart. BullMQ keeps one job for each seat, however often it is added. */
  seat: number;
}

function helpJobId({ token, seat }: Invitation): string {
  return `help-${token.replaceAll(':', '-')}-${seat}`;
}

/**
 * The BullMQ queue. A `turn` job entitles a worker to one time slice of whichever compilation is next in line, under
 * that job's lock. So the line itself is the outbox: a turn that was never added is made up by the next sweep.
 */
export class TurnQueue {
  private readonly connection: Connection;
  private readonly logger: Logger;
  private readonly queue: Queue;
  private readonly unconfirmed = new Set<Promise<unknown>>();

  constructor(connection: Connection, logger: Logger) {
    this.connection = connection;
    this.logger = logger;
    this.queue = new Queue(QUEUE_NAME, {
      connection: connection.redis,
      prefix: connection.prefix,
      skipVersionCheck: true,
      skipWaitingForReady: true,
      skipMetasUpdate: true,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // These are the connection's own errors again, which it has reported.
    this.queue.on('error', () => {});
  }

  /** For work that a sweep repairs, or that nothing depends on. */
  private inBackground(work: () => Promise<unknown>): Promise<void> {
    const promise = this.connection.send(work).then(
      () => {},
      (error) => void (isOutage(error) || this.logger.error({ err: error }, 'The queue refused a command')),
    );
    this.unconfirmed.add(promise);
    return promise.finally(() => this.unconfirmed.delete(promise));
  }

  /** Never rejects. */
  addTurn(): Promise<void> {
    return this.inBackground(() => this.queue.add('turn', {}));
  }

  /** Removes the turns of compilations that have left the line. Never rejects. */
  dropSpareTurns(): Promise<void> {
    return this.inBackground(async () => {
      const spare = await this.connection.run<string[]>(SPARE_TURNS);
      await Promise.all(spare.map((turn) => this.queue.remove(turn)));
    });
  }

  /** BullMQ serves jobs with a priority after all without, so helping never keeps a compilation waiting. */
  invite(invitation: Invitation): Promise<void> {
    return this.inBackground(() => this.queue.add('help', invitation, { jobId: helpJobId(invitation), priority: 1 }));
  }

  withdraw(invitation: Invitation): Promise<void> {
    return this.inBackground(() => this.queue.remove(helpJobId(invitation)));
  }

  /** Never rejects. */
  sweep(): Promise<void> {
    return this.inBackground(async () => {
      const lacking = await this.connection.run<number>(SWEEP, { period: SWEEP_PERIOD_MS });
      if (lacking === 0) return;
      await this.queue.addBulk(Array.from({ length: Math.min(lacking, 1000) }, () => ({ name: 'turn', data: {} })));
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.unconfirmed);
    await this.queue.close();
  }
}
