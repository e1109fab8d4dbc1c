import type { Redis } from 'ioredis';
import { type ConnectionSettings, firstAttempt, openRedis } from './connection.js';
import { translateRedisError } from './errors.js';

export interface Listener {
  message(text: string): void;
  /** The connection went or came back, so messages may have been missed. */
  gap(): void;
}

/** Any number of listeners on one subscriber connection. */
export class Channels {
  private readonly redis: Redis;
  private readonly listeners = new Map<string, Set<Listener>>();

  constructor(settings: ConnectionSettings) {
    this.redis = openRedis(settings, { autoResubscribe: false });
    // The connection for commands reports outages, and a subscription that fails is made again on 'ready'.
    this.redis.on('error', () => {});
    this.redis.on('message', (channel: string, text: string) => {
      for (const listener of this.listeners.get(channel) ?? []) listener.message(text);
    });
    this.redis.on('close', () => this.announceGap());
    this.redis.on('ready', () => {
      if (this.listeners.size === 0) return;
      this.redis.subscribe(...this.listeners.keys()).then(
        () => this.announceGap(),
        () => this.redis.status === 'ready' && this.redis.disconnect(true),
      );
    });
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
    this.redis.disconnect();
  }
}
