// A container's health check: exits with 0 when a worker on this host has a live heartbeat in Redis.
import { hostname } from 'node:os';
import { pino } from 'pino';
import { readSettings } from '../src/settings/settings.js';
import { Connection } from '../src/store/connection.js';
import { LIVE_ON_HOST } from '../src/store/scripts/leases.js';

try {
  const connection = new Connection(readSettings(process.env), pino({ level: 'silent' }));
  await connection.open();
  if (await connection.run<number>(LIVE_ON_HOST, { host: hostname() })) process.exit(0);
  console.error(`No worker on ${hostname()} has sent a heartbeat within LOCK_SECONDS.`);
} catch (error) {
  console.error((error as Error).message);
}
process.exit(1);
