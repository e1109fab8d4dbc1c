// The worker process. Forked with an IPC channel, it says 'ready' on it and stops when its parent lets go or dies.
import { readSettings } from '../src/settings/settings.js';
import { startWorker } from './worker.js';

const stopRequested = new Promise((resolve) => {
  for (const event of ['SIGTERM', 'SIGINT', 'SIGHUP', 'disconnect']) process.on(event, resolve);
  if (process.send && !process.connected) resolve(undefined);
});

try {
  const worker = await startWorker(readSettings(process.env));
  if (process.connected) process.send?.('ready');
  await stopRequested;
  await worker.close();
  process.exit(0);
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
