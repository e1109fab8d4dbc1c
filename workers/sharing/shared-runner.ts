import { setMaxListeners } from 'node:events';
import { type Bundle, LINGER_MS, type Report, type SharedTasks } from '../../src/store/shared-tasks.js';
import type { TurnQueue } from '../../src/store/turn-queue.js';
import type { Task, TaskRunner } from '../../src/synthesis/driver/runner.js';
import type { ThreadSlots } from './thread-slots.js';

/** A helper gets this long, or thrice the owner's slowest bundle, before the owner runs its bundle too. */
const LEAST_PATIENCE_MS = 50;

/** Taking a bundle costs a few tenths of a millisecond, so each should hold about this much work or more. */
const LEAST_BUNDLE_MS = 2;

export interface Sharing {
  id: string;
  token: string;
  slots: ThreadSlots;
  maxHelpers: number;
  shared: SharedTasks;
  turns: TurnQueue;
}

/** The share of the remaining tasks that one round of bundles holds. */
const ROUND_SHARE = 0.75;

/**
 * Rounds of equal bundles, one for each thread: large ones first, to save round trips, and ever smaller ones, so that
 * all threads end together.
 */
function divide(tasks: Task[], threads: number, leastTasks: number): Task[][] {
  const bundles: Task[][] = [];
  for (let start = 0, size = 0; start < tasks.length; start += size) {
    if (bundles.length % threads === 0) {
      size = Math.max(leastTasks, Math.round((ROUND_SHARE * (tasks.length - start)) / threads));
    }
    bundles.push(tasks.slice(start, start + size));
  }
  return bundles;
}

/** One batch in flight. Redis only says who tries which bundle: whatever it loses, the owner runs itself. */
class SharedBatch {
  readonly finished: Promise<unknown[] | undefined>;
  /** The time that the owner's threads took, and for how many tasks. */
  readonly spent = { ms: 0, tasks: 0 };
  private readonly outcomes: unknown[][] = [];
  private readonly missing: Set<number>;
  /** Bundles that the owner has not begun. */
  private readonly unbegun: Set<number>;
  private readonly over = new AbortController();
  private readonly offered: Promise<boolean>;
  private slowestMs = 0;
  private patience: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private settle: (result: unknown[] | Error | undefined) => void = () => {};

  constructor(
    private readonly sharing: Sharing,
    private readonly bundles: Bundle[],
    offer: (bundles: Bundle[]) => Promise<boolean>,
  ) {
    setMaxListeners(0, this.over.signal);
    this.missing = new Set(bundles.keys());
    this.unbegun = new Set(bundles.keys());
    this.finished = new Promise((resolve, reject) => {
      this.settle = (result) => (result instanceof Error ? reject(result) : resolve(result));
    });
    const own = Math.min(sharing.slots.count, bundles.length);
    this.offered = own < bundles.length ? offer(bundles.slice(own)) : Promise.resolve(false);
    for (let slot = 0; slot < own; slot++) this.work(slot).catch((error) => this.end(error));
  }

  record(index: number, outcomes: unknown[]): void {
    if (!this.missing.delete(index)) return;
    this.unbegun.delete(index);
    this.outcomes[index] = outcomes;
    if (this.missing.size === 0) this.end(this.outcomes.flat());
  }

  end(result?: unknown[] | Error): void {
    this.over.abort();
    clearTimeout(this.timer);
    this.settle(result);
  }

  /** Keeps one of the owner's threads busy: with its first bundle, then with shared ones, then with what is left. */
  private async work(first: number): Promise<void> {
    const { signal } = this.over;
    await this.runHere(first);
    if (await this.offered) {
      while (!signal.aborted) {
        const next = await this.sharing.shared.take(this.sharing, 'owner').catch(() => 'leave');
        if (typeof next === 'string') break;
        await this.runHere(next.index);
      }
      if (signal.aborted) return;
      this.patience ??= new Promise((resolve) => {
        this.timer = setTimeout(resolve, Math.max(LEAST_PATIENCE_MS, 3 * this.slowestMs));
      });
      await this.patience;
    }
    for (const index of this.unbegun) await this.runHere(index);
  }

  private async runHere(index: number): Promise<void> {
    if (!this.unbegun.delete(index)) return;
    const startMs = performance.now();
    const outcomes = await this.sharing.slots.runner.run(this.bundles[index].tasks, this.over.signal);
    if (!outcomes) return;
    const tookMs = performance.now() - startMs;
    this.slowestMs = Math.max(this.slowestMs, tookMs);
    this.spent.ms += tookMs;
    this.spent.tasks += outcomes.length;
    this.record(index, outcomes);
  }
}

/** Runs a compilation's batches on this worker and on idle ones. It never waits for a helper to come. */
export class SharedRunner implements TaskRunner {
  private batch: SharedBatch | undefined;
  private batches = 0;
  /** What the last batch showed: how many helpers there may be, and how long a task takes. */
  private helpers: number;
  private taskMs = LEAST_BUNDLE_MS;
  private seatsOffered = 0;
  /** When each seat's helper last reported. One that did so a moment ago is still there, and needs no invitation. */
  private readonly heardMs = new Map<number, number>();

  constructor(private readonly sharing: Sharing) {
    this.helpers = sharing.maxHelpers;
  }

  receive({ token, batch, index, seat, outcomes }: Report): void {
    if (token !== this.sharing.token) return;
    this.heardMs.set(seat, performance.now());
    if (batch === this.batches) this.batch?.record(index, outcomes);
  }

  async run(tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    const { token, slots } = this.sharing;
    if (tasks.length <= 1 || signal?.aborted) return slots.runner.run(tasks, signal);
    const number = ++this.batches;
    const leastTasks = Math.max(1, Math.round(LEAST_BUNDLE_MS / this.taskMs));
    const parts = divide(tasks, slots.count * (1 + this.helpers), leastTasks);
    const bundles = parts.map((part, index) => ({ token, batch: number, index, tasks: part }));
    const batch = new SharedBatch(this.sharing, bundles, (rest) => this.offer(rest, number));
    this.batch = batch;
    const abort = (): void => batch.end();
    signal?.addEventListener('abort', abort);
    try {
      return await batch.finished;
    } finally {
      signal?.removeEventListener('abort', abort);
      if (batch.spent.tasks > 0) this.taskMs = batch.spent.ms / batch.spent.tasks;
    }
  }

  close(): void {
    const { id, token, turns, slots } = this.sharing;
    // An offer that is still on its way must invite nobody.
    this.batches++;
    for (let seat = 0; seat < this.seatsOffered; seat++) void turns.withdraw({ id, token, seat });
    slots.runner.close();
  }

  /** Whether any helper may come. */
  private async offer(bundles: Bundle[], batch: number): Promise<boolean> {
    const { id, token, shared, turns, maxHelpers } = this.sharing;
    this.helpers = Math.min(maxHelpers, await shared.offer(this.sharing, bundles).catch(() => 0));
    if (batch !== this.batches) return false;
    const seats = Math.min(this.helpers, bundles.length);
    this.seatsOffered = Math.max(this.seatsOffered, seats);
    for (let seat = 0; seat < seats; seat++) {
      const silentMs = performance.now() - (this.heardMs.get(seat) ?? Number.NEGATIVE_INFINITY);
      if (silentMs > LINGER_MS / 2) void turns.invite({ id, token, seat });
    }
    return seats > 0;
  }
}
