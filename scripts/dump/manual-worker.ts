import { randomUUID } from 'node:crypto';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { pino } from 'pino';
import { Connection, type ConnectionSettings } from '../../src/store/connection.js';
import { Lease } from '../../src/store/lease.js';
import { openRedis, PATIENT } from '../../src/store/redis/client.js';
import { lockKey, QUEUE_NAME } from '../../src/store/scripts/bullmq-keys.js';
import { TurnQueue } from '../../src/store/turn-queue.js';

export interface ManualTurn {
  turn: string;
  lease: Lease;
  /** Completes the BullMQ job. */
  end(): Promise<unknown>;
  loseLock(): Promise<unknown>;
}

/** Takes real turns from BullMQ, and leaves it to its caller what is written and when. */
export class ManualWorker {
  readonly connection: Connection;
  readonly turns: TurnQueue;
  private readonly redis: Redis;
  private readonly consumer: Worker;

  constructor(settings: ConnectionSettings) {
    const logger = pino({ level: 'silent' });
    this.connection = new Connection(settings, logger);
    this.turns = new TurnQueue(this.connection, logger);
    this.redis = openRedis(settings, PATIENT);
    const { prefix } = this.connection;
    this.consumer = new Worker(QUEUE_NAME, null, { connection: this.redis, prefix, lockDuration: 600_000 });
  }

  /** Waits for the next compilation in line. */
  async claim(): Promise<ManualTurn> {
    await this.connection.open();
    for (;;) {
      const token = randomUUID();
      const job = await this.consumer.getNextJob(token);
      if (!job) continue;
      const turn = job.id as string;
      const lease = await Lease.claim(this.connection, turn, token, 'manual');
      const end = (): Promise<unknown> => job.moveToCompleted(null, token, false);
      if (lease) return { turn, lease, end, loseLock: () => this.redis.del(this.connection.key(lockKey(turn))) };
      await end();
    }
  }

  async close(): Promise<void> {
    await this.turns.close();
    await this.consumer.close(true);
    this.redis.disconnect();
    this.connection.close();
  }
}
