// A BullMQ worker whose jobs do nothing: the least that a queued job can cost.
import { Worker } from 'bullmq';
import { Redis } from 'ioredis';

const connection = new Redis(process.env.REDIS_URL as string, { maxRetriesPerRequest: null });
await new Worker(process.argv[2], async () => {}, { connection }).waitUntilReady();
console.log('ready');
