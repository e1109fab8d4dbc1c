import { createHash } from 'node:crypto';
import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { type Settings, SettingsError } from '../settings/settings.js';
import { translateRedisError } from './errors.js';

/** Short enough that a caller hears of a silent Redis within two seconds. */
const COMMAND_TIMEOUT_MS = 1500;

/** For BullMQ's consumers, whose commands wait for Redis to come back. */
export const PATIENT: RedisOptions = {
  commandTimeout: undefined,
  socketTimeout: 15_000,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  maxRetriesPerRequest: null,
};

export type ConnectionSettings = Pick<Settings, 'redisUrl' | 'queuePrefix'>;

export interface Script {
  source: string;
  sha: string;
}

/** A script's named arguments. An undefined one arrives as nil. */
export type Arguments = Record<string, string | number | undefined>;

export function compileScript(source: string): Script {
  return { source, sha: createHash('sha1').update(source).digest('hex') };
}

/** What every key and channel begins with, before a colon. The braces put them all in one cluster slot. */
export function keyPrefix(settings: ConnectionSettings): string {
  return `${settings.queuePrefix}:{gw}`;
}

/** A client that reconnects for ever. By default its commands fail at once while Redis is away, and are never resent. */
export function openRedis(settings: ConnectionSettings, options: RedisOptions = {}): Redis {
  if (settings.redisUrl === undefined) {
    throw new SettingsError('REDIS_URL is not set. Set it, or use `gatewright serve`, which brings its own Redis.');
  }
  return new Redis(settings.redisUrl, {
    commandTimeout: COMMAND_TIMEOUT_MS,
    // A connection that has gone silent is replaced, rather than left to TCP's own timeouts.
    socketTimeout: 2 * COMMAND_TIMEOUT_MS,
    connectTimeout: 5000,
    disconnectTimeout: 100,
    keepAlive: 5000,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    retryStrategy: (attempts) => Math.min(50 * attempts, 500),
    // After a failover the address leads to the new primary only on a new connection.
    reconnectOnError: (error) => error.message.includes('READONLY'),
    maintNotifications: 'disabled',
    ...options,
  } as RedisOptions & { replyMapping?: 'legacy' });
}

/** Resolves when the client is ready, has failed to connect, or has taken too long. */
export function firstAttempt(redis: Redis): Promise<void> {
  if (redis.status === 'ready') return Promise.resolve();
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      redis.off('ready', done).off('close', done);
      resolve();
    };
    const timer = setTimeout(done, 2 * COMMAND_TIMEOUT_MS);
    redis.on('ready', done).on('close', done);
  });
}

/** One connection for commands, whose failures are StoreErrors. */
export class Connection {
  readonly redis: Redis;
  readonly prefix: string;
  private sentThisTurn = 0;

  constructor(settings: ConnectionSettings, logger: Logger) {
    this.redis = openRedis(settings);
    this.prefix = keyPrefix(settings);
    let reported: string | undefined;
    this.redis.on('error', (error: NodeJS.ErrnoException) => {
      // The error itself is not logged: a failed handshake carries the password.
      const reason = error.message || error.code;
      if (reason !== reported) logger.error({ reason }, 'Redis cannot be reached at REDIS_URL; still trying');
      reported = reason;
    });
    this.redis.on('ready', () => {
      if (reported !== undefined) logger.info('Redis is reachable again');
      reported = undefined;
    });
  }

  key(name: string): string {
    return `${this.prefix}:${name}`;
  }

  /** The first command of an event-loop turn leaves at once; the others share one write at its end. */
  private gatherWrites(): void {
    this.sentThisTurn++;
    if (this.sentThisTurn === 1) {
      setImmediate(() => {
        this.sentThisTurn = 0;
      });
    } else if (this.sentThisTurn === 2 && this.redis.status === 'ready') {
      const { stream } = this.redis;
      stream.cork();
      setImmediate(() => stream.uncork());
    }
  }

  async send<Reply>(command: (redis: Redis) => Promise<Reply>): Promise<Reply> {
    this.gatherWrites();
    try {
      return await command(this.redis);
    } catch (error) {
      throw translateRedisError(error);
    }
  }

  /** The type of the reply is the caller's claim. */
  run<Reply>(script: Script, args: Arguments = {}): Promise<Reply> {
    const flat: (string | number)[] = [this.key('')];
    for (const [name, value] of Object.entries(args)) if (value !== undefined) flat.push(name, value);
    return this.send(async (redis) => {
      try {
        return (await redis.evalsha(script.sha, 1, ...flat)) as Reply;
      } catch (error) {
        if (!(error instanceof Error && error.message.startsWith('NOSCRIPT'))) throw error;
        return (await redis.eval(script.source, 1, ...flat)) as Reply;
      }
    });
  }

  close(): void {
    this.redis.disconnect();
  }
}
