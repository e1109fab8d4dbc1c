import { setMaxListeners } from 'node:events';
import type { Report, SharedTasks } from '../src/store/shared-tasks.js';
import type { Invitation, TurnQueue } from '../src/store/turn-queue.js';
import type { Task, TaskRunner } from '../src/synthesis/runner.js';

/** A helper gets this long, or twice the owner's slowest task, before the owner runs its task too. */
const LEAST_PATIENCE_MS = 25;

export interface Sharing {
  id: string;
  token: string;
  /** The owner's own threads, and how many of them it may use. */
  local: TaskRunner;
  lanes: number;
  maxHelpers: number;
  tasks: SharedTasks;
  turns: TurnQueue;
}

/** One batch in flight. Redis only says who tries which task: whatever it loses, the owner runs itself. */
class SharedBatch {
  readonly finished: Promise<unknown[] | undefined>;
  private readonly outcomes: unknown[];
  private readonly missing: Set<number>;
  /** Tasks that the owner has not begun. */
  private readonly unbegun: Set<number>;
  private readonly unanswered = new Map<number, Invitation>();
  private readonly over = new AbortController();
  private readonly key: Omit<Invitation, 'seat'>;
  private readonly offered: Promise<boolean>;
  private slowestMs = 0;
  private patience: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private settle: (result: unknown[] | Error | undefined) => void = () => {};

  constructor(
    private readonly sharing: Sharing,
    readonly number: number,
    private readonly tasks: Task[],
  ) {
    this.key = { id: sharing.id, token: sharing.token, batch: number };
    setMaxListeners(0, this.over.signal);
    this.outcomes = new Array(tasks.length);
    this.missing = new Set(tasks.keys());
    this.unbegun = new Set(tasks.keys());
    this.finished = new Promise((resolve, reject) => {
      this.settle = (result) => (result instanceof Error ? reject(result) : resolve(result));
    });
    for (let lane = 0; lane < sharing.lanes; lane++) this.work(lane).catch((error) => this.end(error));
    this.offered = this.offer();
  }

  receive({ seat, index, outcome }: Report): void {
    this.unanswered.delete(seat);
    this.record(index, outcome);
  }

  end(result?: unknown[] | Error): void {
    if (this.over.signal.aborted) return;
    this.over.abort();
    clearTimeout(this.timer);
    for (const invitation of this.unanswered.values()) void this.sharing.turns.withdraw(invitation);
    this.settle(result);
  }

  private record(index: number, outcome: unknown): void {
    if (!this.missing.delete(index)) return;
    this.unbegun.delete(index);
    this.outcomes[index] = outcome;
    if (this.missing.size === 0) this.end(this.outcomes);
  }

  private async offer(): Promise<boolean> {
    const { sharing, tasks, key } = this;
    const rest = [...tasks.entries()].slice(sharing.lanes);
    const idle = await sharing.tasks.offer(key, rest).catch(() => 0);
    for (let seat = 0; seat < Math.min(idle, sharing.maxHelpers, rest.length) && !this.over.signal.aborted; seat++) {
      this.unanswered.set(seat, { ...key, seat });
      void sharing.turns.invite({ ...key, seat });
    }
    return idle > 0;
  }

  /** Keeps one of the owner's threads busy: with its first task, then with shared ones, then with whatever is left. */
  private async work(first: number): Promise<void> {
    await this.runHere(first);
    if (await this.offered) {
      while (!this.over.signal.aborted) {
        const next = await this.sharing.tasks.take(this.key).catch(() => undefined);
        if (!next) break;
        await this.runHere(next[0]);
      }
      if (this.over.signal.aborted) return;
      this.patience ??= new Promise((resolve) => {
        this.timer = setTimeout(resolve, Math.max(LEAST_PATIENCE_MS, 2 * this.slowestMs));
      });
      await this.patience;
    }
    for (const index of this.unbegun) await this.runHere(index);
  }

  private async runHere(index: number): Promise<void> {
    if (!this.unbegun.delete(index)) return;
    const startMs = performance.now();
    const outcomes = await this.sharing.local.run([this.tasks[index]], this.over.signal);
    this.slowestMs = Math.max(this.slowestMs, performance.now() - startMs);
    if (outcomes) this.record(index, outcomes[0]);
  }
}

/** Runs a compilation's batches on this worker and on idle ones. It never waits for a helper to come. */
export class SharedRunner implements TaskRunner {
  private batch: SharedBatch | undefined;

  constructor(private readonly sharing: Sharing) {}

  receive(report: Report): void {
    if (report.token === this.sharing.token && report.batch === this.batch?.number) this.batch.receive(report);
  }

  async run(tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    if (tasks.length <= this.sharing.lanes || signal?.aborted) return this.sharing.local.run(tasks, signal);
    const batch = new SharedBatch(this.sharing, (this.batch?.number ?? 0) + 1, tasks);
    this.batch = batch;
    const abort = (): void => batch.end();
    signal?.addEventListener('abort', abort);
    try {
      return await batch.finished;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  close(): void {
    this.sharing.local.close();
  }
}
