import type { Logger } from 'pino';
import type { Settings } from '../settings/settings.js';
import { Channels } from './channels.js';
import { Compilations } from './compilations.js';
import { Connection, type ConnectionSettings } from './connection.js';
import { isOutage } from './errors.js';
import { Projects } from './projects.js';
import { Reader } from './reader.js';
import { type Fleet, parseCounts, STATUSES } from './records.js';
import { EXPIRE } from './scripts/compilations.js';
import { FLEET, READY, TAKE_REQUESTS } from './scripts/fleet.js';
import { SWEEP_PERIOD_MS, TurnQueue } from './turn-queue.js';
import { Watcher } from './watcher.js';

export type StoreSettings = ConnectionSettings & Pick<Settings, 'maxUnfinished' | 'retentionDays'>;

/** Few enough that one script does not hold Redis up. */
const EXPIRED_PER_SCRIPT = 200;

const MS_PER_DAY = 86_400_000;

/** All that the API asks of Redis. Every method may throw a StoreError, and does within two seconds of silence. */
export class Store {
  readonly read: Reader;
  readonly compilations: Compilations;
  readonly projects: Projects;
  readonly events: Watcher;
  private readonly connection: Connection;
  private readonly channels: Channels;
  private readonly turns: TurnQueue;
  private readonly sweeper: NodeJS.Timeout;
  private sweeping: Promise<void> | undefined;
  private closed = false;

  private constructor(
    private readonly settings: StoreSettings,
    private readonly logger: Logger,
  ) {
    this.connection = new Connection(settings, logger);
    this.channels = new Channels(settings);
    this.turns = new TurnQueue(this.connection, logger);
    this.read = new Reader(this.connection);
    this.events = new Watcher(this.connection, this.channels, this.read);
    this.compilations = new Compilations(this.connection, this.read, this.events, this.turns, settings.maxUnfinished);
    this.projects = new Projects(this.connection, this.read, this.compilations);
    this.sweeper = setInterval(() => void this.sweep(), SWEEP_PERIOD_MS);
  }

  /** Resolves even if Redis is away, and then keeps trying. It throws a SettingsError if Redis is wrongly set up. */
  static async open(settings: StoreSettings, logger: Logger): Promise<Store> {
    const store = new Store(settings, logger);
    try {
      await Promise.all([store.connection.open(), store.channels.connected()]);
    } catch (error) {
      await store.close();
      throw error;
    }
    return store;
  }

  /** Throws unless Redis answers, is a primary, and lets its user change compilations. */
  async ping(): Promise<void> {
    await this.connection.run(READY);
  }

  async fleet(): Promise<Fleet> {
    const [workers, threads, ageMs, pairs] = await this.connection.run<[number, number, number, string[]]>(FLEET);
    const total = (name: string): number => (pairs.includes(name) ? Number(pairs[pairs.indexOf(name) + 1]) : 0);
    return {
      counts: parseCounts(STATUSES.map((status) => total(`now_${status}`))),
      workers,
      threads,
      queueAgeSeconds: Math.max(0, ageMs) / 1000,
      totals: {
        submitted: total('submitted'),
        completed: total('completed'),
        failed: total('failed'),
        cancelled: total('cancelled'),
        resumes: total('resumes'),
        recoveries: total('recoveries'),
        seconds: total('work_ms') / 1000,
      },
    };
  }

  /** Takes up to `wanted` of the owner's `limit` requests for the present second, which ends in `resetMs`. */
  async takeRequests(owner: string, wanted: number, limit: number): Promise<{ granted: number; resetMs: number }> {
    const [granted, resetMs] = await this.connection.run<[number, number]>(TAKE_REQUESTS, { owner, wanted, limit });
    return { granted, resetMs };
  }

  /** Repairs the queue and applies the retention. It runs by itself twice a second, and never rejects. */
  sweep(): Promise<void> {
    this.sweeping ??= Promise.all([this.turns.sweep(), this.expire()]).then(() => {
      this.sweeping = undefined;
    });
    return this.sweeping;
  }

  /** Only API processes do this, so that a worker left with the default setting deletes nothing early. */
  private async expire(): Promise<void> {
    if (this.settings.retentionDays === 0) return;
    const args = { retention: Math.ceil(this.settings.retentionDays * MS_PER_DAY), limit: EXPIRED_PER_SCRIPT };
    try {
      const deadline = performance.now() + SWEEP_PERIOD_MS / 2;
      let removed: number;
      do removed = await this.connection.run<number>(EXPIRE, args);
      while (removed === EXPIRED_PER_SCRIPT && !this.closed && performance.now() < deadline);
    } catch (error) {
      if (!isOutage(error)) this.logger.error({ err: error }, 'Expired compilations could not be removed');
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.sweeper);
    await Promise.all([this.sweeping, this.turns.close()]);
    this.channels.close();
    this.connection.close();
  }
}
