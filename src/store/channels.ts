import type { Redis } from 'ioredis';
import type { ConnectionSettings } from './connection.js';
import { translateRedisError } from './errors.js';
import { type ClientOptions, firstAttempt, openRedis } from './redis/client.js';

/** A subscriber is owed no reply, so only a ping shows that its connection has died. */
const PING_MS = 3000;

export interface Listener {
  message(text: string): void;
  /** The connection went or came back, so messages may have been missed. */
  gap(): void;
}

/** Any number of listeners on one subscriber connection. */
export class Channels {
  private readonly redis: Redis;
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly pinger: NodeJS.Timeout;
  /** Whether Redis has confirmed every subscription. */
  private subscribed = true;

  constructor(settings: ConnectionSettings, options?: ClientOptions) {
    this.redis = openRedis(settings, { ...options, autoResubscribe: false });
    // The connection for commands reports outages, and a subscription that fails is made again.
    this.redis.on('error', () => {});
    this.redis.on('message', (channel: string, text: string) => {
      for (const listener of this.listeners.get(channel) ?? []) listener.message(text);
    });
    this.redis.on('close', () => this.announceGap());
    this.redis.on('ready', () => this.resubscribe());
    this.pinger = setInterval(() => {
      if (!this.subscribed) this.resubscribe();
      else if (this.listeners.size > 0) this.redis.ping().catch(() => {});
    }, PING_MS).unref();
  }

  private resubscribe(): void {
    this.subscribed = true;
    if (this.listeners.size === 0) return;
    this.redis.subscribe(...this.listeners.keys()).then(
      () => this.announceGap(),
      () => {
        this.subscribed = false;
      },
    );
  }

  private announceGap(): void {
    for (const listeners of this.listeners.values()) for (const listener of listeners) listener.gap();
  }

  connected(): Promise<void> {
    return firstAttempt(this.redis);
  }

  /** Resolves once Redis has confirmed the subscription. Without a connection it resolves at once, and `gap` follows. */
  async listen(channel: string, listener: Listener): Promise<void> {
    this.listeners.set(channel, (this.listeners.get(channel) ?? new Set()).add(listener));
    if (this.redis.status !== 'ready') return;
    try {
      await this.redis.subscribe(channel);
    } catch (error) {
      this.subscribed = false;
      throw translateRedisError(error);
    }
  }

  forget(channel: string, listener: Listener): void {
    const listeners = this.listeners.get(channel);
    if (!listeners?.delete(listener) || listeners.size > 0) return;
    this.listeners.delete(channel);
    this.redis.unsubscribe(channel).catch(() => {});
  }

  close(): void {
    clearInterval(this.pinger);
    this.redis.disconnect();
  }
}
