import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { type Settings, SettingsError } from '../settings/settings.js';
import { isNotServing, isOutage, isReply, StoreError, translateRedisError } from './errors.js';
import { type Client, type ClientOptions, DatabaseRefused, firstAttempt, openRedis } from './redis/client.js';
import { type Findings, inspectRedis } from './redis/inspection.js';
import { type Arguments, divideArguments, sendAhead, type Upload } from './redis/upload.js';

/** How soon a Redis that lacked something is looked at again. */
const REINSPECT_MS = 2000;

/** Redis is silent while it stores what was sent ahead. This allows for a slow disk: 5 MB a second. */
const BYTES_STORED_PER_MS = 5000;

const REFUSAL_LOG_MS = 10_000;

export type ConnectionSettings = Pick<Settings, 'redisUrl' | 'queuePrefix'>;

export interface Script {
  source: string;
  sha: string;
}

export function compileScript(source: string): Script {
  return { source, sha: createHash('sha1').update(source).digest('hex') };
}

/** What every key and channel begins with, before a colon. The braces put them all in one cluster slot. */
export function keyPrefix(settings: ConnectionSettings): string {
  return `${settings.queuePrefix}:{gw}`;
}

/** One connection for commands, whose failures are StoreErrors. It sends none to a Redis that is wrongly set up. */
export class Connection {
  readonly redis: Client;
  readonly prefix: string;
  private findings: Findings = {};
  private inspecting: Promise<void> | undefined;
  private nextInspection: NodeJS.Timeout | undefined;
  private outage: string | undefined;
  private quietUntilMs = 0;
  private sentThisTurn = 0;

  constructor(
    settings: ConnectionSettings,
    private readonly logger: Logger,
    options?: ClientOptions,
  ) {
    this.redis = openRedis(settings, options);
    this.prefix = keyPrefix(settings);
    this.redis.on('error', (error) => this.reportError(error));
    this.redis.on('ready', () => {
      if (this.outage !== undefined) logger.info('Redis is reachable again');
      this.outage = undefined;
      void this.inspect();
    });
  }

  /** Why this Redis cannot be used as it is set up, if that is known. */
  get fault(): string | undefined {
    return this.findings.fault;
  }

  /** Resolves even if Redis is away. If it is there and cannot be used, this throws a SettingsError. */
  async open(): Promise<void> {
    await firstAttempt(this.redis);
    await this.inspecting;
    if (this.fault) throw new SettingsError(this.fault);
  }

  private reportError(error: NodeJS.ErrnoException): void {
    if (error instanceof DatabaseRefused && !isNotServing(error)) {
      const refusal = `REDIS_URL names database ${this.redis.options.db}, which Redis refuses (${error.message}).`;
      this.note({ fault: `${refusal} Name one that it has and that the user may select, such as 0.` });
    }
    // The rest of a handshake fails too once the database has been refused.
    if (this.fault && this.redis.status === 'connect') return;
    // The error itself is not logged: a failed handshake carries the password.
    const reason = error.message || error.code;
    if (reason !== this.outage) this.logger.error({ reason }, 'Redis cannot be reached at REDIS_URL; still trying');
    this.outage = reason;
  }

  private note(findings: Findings): void {
    const { fault, warning } = findings;
    if (warning && warning !== this.findings.warning) this.logger.warn(warning);
    if (fault && fault !== this.fault) this.logger.error(fault);
    if (!fault && this.fault) this.logger.info('Redis is set up rightly again');
    this.findings = findings;
  }

  /** Never rejects: a connection that is lost is inspected when it is back. */
  private inspect(): Promise<void> {
    clearTimeout(this.nextInspection);
    this.inspecting ??= inspectRedis(this.redis, this.prefix)
      .then(
        (findings) => {
          this.note(findings);
          if (findings.fault) this.nextInspection = setTimeout(() => void this.inspect(), REINSPECT_MS).unref();
        },
        () => {},
      )
      .finally(() => {
        this.inspecting = undefined;
      });
    return this.inspecting;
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
    if (this.inspecting) await this.inspecting;
    if (this.fault) throw new StoreError('redis_misconfigured', this.fault);
    this.gatherWrites();
    try {
      return await command(this.redis);
    } catch (cause) {
      throw await this.explain(cause);
    }
  }

  /** Workers wait out a Redis that answers but refuses, so the log must say what they are waiting for. */
  private async explain(cause: unknown): Promise<unknown> {
    const error = translateRedisError(cause);
    if (!isOutage(error) || !isReply(cause)) return error;
    if (error.code === 'redis_misconfigured') await this.inspect();
    if (this.fault) return new StoreError('redis_misconfigured', this.fault);
    if (performance.now() >= this.quietUntilMs) {
      this.quietUntilMs = performance.now() + REFUSAL_LOG_MS;
      this.logger.warn({ reason: cause.message }, 'Redis is refusing commands');
    }
    return error;
  }

  /** The type of the reply is the caller's claim. */
  run<Reply>(script: Script, args: Arguments = {}): Promise<Reply> {
    const { inline, uploads } = divideArguments(args, this.prefix);
    return uploads.length === 0 ? this.evaluate(script, inline) : this.evaluateAfter(uploads, script, inline);
  }

  private evaluate<Reply>(script: Script, args: string[]): Promise<Reply> {
    return this.send(async (redis) => {
      const flat = [this.key(''), ...args, ...(this.findings.canAskPermission ? ['ask', 1] : [])];
      try {
        return (await redis.evalsha(script.sha, 1, ...flat)) as Reply;
      } catch (error) {
        if (!(error instanceof Error && error.message.startsWith('NOSCRIPT'))) throw error;
        return (await redis.eval(script.source, 1, ...flat)) as Reply;
      }
    });
  }

  private async evaluateAfter<Reply>(uploads: Upload[], script: Script, args: string[]): Promise<Reply> {
    let graceMs = 0;
    try {
      for (const upload of uploads) await sendAhead(upload, (commands) => this.send(commands));
      graceMs = Math.round(uploads.reduce((sum, { bytes }) => sum + bytes.length, 0) / BYTES_STORED_PER_MS);
      this.redis.graceMs += graceMs;
      return await this.evaluate<Reply>(script, args);
    } finally {
      this.redis.graceMs -= graceMs;
      // Not in the script, where a deletion would make a full Redis accept all that follows. They expire in any case.
      this.send((redis) => redis.del(uploads.map(({ key }) => key))).catch(() => {});
    }
  }

  close(): void {
    clearTimeout(this.nextInspection);
    this.redis.disconnect();
  }
}
