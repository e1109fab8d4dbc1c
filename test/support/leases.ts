import { randomUUID } from 'node:crypto';
import { Worker } from 'bullmq';
import type { Settings } from '../../src/settings/settings.js';
import { Connection, firstAttempt, openRedis } from '../../src/store/connection.js';
import { Lease } from '../../src/store/lease.js';
import { QUEUE_NAME, TurnQueue } from '../../src/store/turn-queue.js';
import { silentLogger } from './redis.js';

/** Takes real turns from BullMQ one at a time, so that a test decides what a worker writes and when. */
export async function openManualWorker(settings: Settings) {
  const connection = new Connection(settings, silentLogger);
  await firstAttempt(connection.redis);
  const turns = new TurnQueue(connection, silentLogger);
  const redis = openRedis(settings, {
    commandTimeout: undefined,
    socketTimeout: undefined,
    enableOfflineQueue: true,
    maxRetriesPerRequest: null,
  });
  const consumer = new Worker(QUEUE_NAME, null, {
    connection: redis,
    prefix: connection.prefix,
    skipVersionCheck: true,
  });
  return {
    connection,
    turns,
    async claim() {
      for (;;) {
        const token = randomUUID();
        const job = await consumer.getNextJob(token);
        if (!job) continue;
        const lease = await Lease.claim(connection, job.id as string, token, 'manual');
        const end = () => job.moveToCompleted(null, token, false);
        if (lease)
          return {
            lease,
            end,
            turn: job.id as string,
            loseLock: () => redis.del(connection.key(`turns:${job.id}:lock`)),
          };
        await end();
      }
    },
    async close() {
      await turns.close();
      await consumer.close(true);
      redis.disconnect();
      connection.close();
    },
  };
}
