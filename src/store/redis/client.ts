import { Redis, type RedisOptions } from 'ioredis';
import { readRedisUrl } from '../../settings/redis-url.js';
import { type Settings, SettingsError } from '../../settings/settings.js';
import { sentinelOptions } from './sentinel.js';
import { serverName } from './tls.js';

export interface ClientOptions extends RedisOptions {
  /** How long Redis may owe a reply without sending a byte, before the connection counts as dead. */
  silenceMs?: number;
}

/** Short enough that a caller hears of a silent Redis within two seconds. */
const SILENCE_MS = 1500;

const TICK_MS = 250;

/** For BullMQ's consumers, whose commands wait for Redis to come back. */
export const PATIENT: ClientOptions = {
  silenceMs: 15_000,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  maxRetriesPerRequest: null,
};

/** Emitted when Redis will not select the database. `cause` is its reply. */
export class DatabaseRefused extends Error {}

/** An ioredis client that replaces a dead connection, waits for a slow one, and uses no database but its own. */
export class Client extends Redis {
  /** Added to `silenceMs` while Redis has a long piece of work. */
  graceMs = 0;

  constructor(url: string | undefined, options: ClientOptions) {
    super(url as string, options as ClientOptions & { replyMapping?: 'legacy' });
    this.on('connect', () => this.watchForSilence(options.silenceMs ?? SILENCE_MS));
    // This also keeps ioredis from printing errors, which the connection for commands reports.
    this.on('error', (cause: Error & { command?: { name: string } }) => {
      if (cause.command?.name !== 'select') return;
      // ioredis would go on, in database 0.
      this.recoverFromFatalError(cause, new DatabaseRefused(cause.message, { cause }), {});
    });
  }

  /** BullMQ makes its blocking connection this way. */
  override duplicate(override?: Partial<RedisOptions>): never {
    return new Client(undefined, { ...this.options, ...override }) as never;
  }

  /**
   * Silence is counted in ticks, not read from the clock as ioredis's timeouts are. A stretch in which this process
   * was busy or frozen is then one tick, and the replies that came meanwhile are read before the next.
   */
  private watchForSilence(silenceMs: number): void {
    const { stream } = this;
    let bytesRead = 0;
    let silentMs = 0;
    const timer = setInterval(() => {
      if (stream.destroyed) return clearInterval(timer);
      silentMs = this.commandQueue.length > 0 && stream.bytesRead === bytesRead ? silentMs + TICK_MS : 0;
      bytesRead = stream.bytesRead;
      if (silentMs <= silenceMs + this.graceMs) return;
      stream.destroy(new Error(`Redis owed a reply and sent nothing for ${silenceMs / 1000} s`));
    }, TICK_MS).unref();
  }
}

/** A client that reconnects for ever. By default its commands fail at once while Redis is away, and are never resent. */
export function openRedis({ redisUrl }: Pick<Settings, 'redisUrl'>, overrides: ClientOptions = {}): Client {
  const url = readRedisUrl(redisUrl ?? '');
  if (!url) {
    throw new SettingsError('REDIS_URL is not set. Set it, or use `gatewright serve`, which brings its own Redis.');
  }
  const options: ClientOptions = {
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
    ...overrides,
  };
  if (url.kind === 'sentinel') return new Client(undefined, { ...sentinelOptions(url), ...options });
  return new Client(redisUrl, { ...(url.tls && { tls: serverName(url.host) }), ...options });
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
    const timer = setTimeout(done, 2 * SILENCE_MS);
    redis.on('ready', done).on('close', done);
  });
}
