import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { pino } from 'pino';
import { startLocalRedis } from '../../src/local-redis/start.js';
import { readSettings } from '../../src/settings/settings.js';

export const silentLogger = pino({ level: 'silent' });

/** A logger whose `messages` are those of level warn and above. */
export function recordingLogger() {
  const messages: string[] = [];
  return { messages, logger: pino({ level: 'warn' }, { write: (line) => messages.push(JSON.parse(line).msg) }) };
}

/** TEST_REDIS=wasm or TEST_REDIS=native insists on one server; otherwise it is native if the PATH has one. */
export const redisKind = process.env.TEST_REDIS as 'wasm' | 'native' | undefined;

/** A real, empty server of its own, and a client for looking into it. */
export async function startTestRedis() {
  const dataDir = mkdtempSync(join(tmpdir(), 'gatewright-redis-'));
  const server = await startLocalRedis({ dataDir, kind: redisKind });
  const client = new Redis(server.url, { lazyConnect: true });
  return {
    url: server.url,
    kind: server.kind,
    client,
    async stop() {
      client.disconnect();
      await server.stop();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

export type TestRedis = Awaited<ReturnType<typeof startTestRedis>>;

/** Variables for a quiet service with a key prefix of its own, so that many can share one server. */
export function testEnvironment(redis: { url: string }, overrides: Record<string, string> = {}) {
  const prefix = `test-${randomUUID().slice(0, 8)}`;
  return { REDIS_URL: redis.url, QUEUE_PREFIX: prefix, PORT: '0', THREADS: '1', LOG_LEVEL: 'silent', ...overrides };
}

export function testSettings(redis: { url: string }, overrides: Record<string, string> = {}) {
  return readSettings(testEnvironment(redis, overrides));
}
