import { once } from 'node:events';
import { startLocalRedis } from '../local-redis/start.js';
import { readSettings } from '../settings/settings.js';
import { followNpm, stopSignal } from './lifetime.js';
import { welcome, workerProgram } from './roles.js';
import { Supervisor } from './supervisor.js';

/** Runs the whole service until it is asked to stop. Redis goes last, so that workers can save their checkpoints. */
export async function serve(): Promise<void> {
  const settings = readSettings(process.env);
  const stop = stopSignal();
  const stopped = once(stop, 'abort');
  followNpm();
  const redis = settings.redisUrl ? undefined : await startLocalRedis({ dataDir: settings.dataDir });
  const redisUrl = redis?.url ?? settings.redisUrl;
  const workers = new Supervisor(workerProgram(), { ...process.env, REDIS_URL: redisUrl });
  let api: { url: string; close(): Promise<void> } | undefined;
  try {
    if (redis) console.log(redis.notice);
    const redisLost = new Promise<never>((_, reject) => {
      redis?.exited.then(() => reject(new Error('The local Redis ended. Start again to continue from what it saved.')));
    });
    const workersReady = workers.start(stop.aborted ? 0 : settings.workers);
    // These two may fail while the API is starting, or after a stop, when nothing waits for them.
    Promise.allSettled([redisLost, workersReady]);
    const { startApi } = await import('../api/server.js');
    api = await startApi({ ...settings, redisUrl });
    await Promise.race([stopped, redisLost, workersReady]);
    if (!stop.aborted) console.log(welcome(api.url, settings));
    await Promise.race([stopped, redisLost]);
  } finally {
    await Promise.allSettled([api?.close(), workers.stop()]);
    await redis?.stop();
  }
}
