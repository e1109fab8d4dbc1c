import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { InputError, type InputErrorKind } from '../base/input-error.js';
import type { AnyJob } from '../job/job.js';
import type { Task, TaskRunner } from '../synthesis/driver/runner.js';
import { type FromThread, STOP, type ToThread } from './messages.js';

interface Thread {
  worker: Worker;
  started: Promise<void>;
  /** The sessions whose job it holds, and the batches it has yet to answer. */
  sessions: Set<number>;
  batches: Set<number>;
}

interface Batch {
  outcomes: unknown[];
  missing: number;
  settle(result: unknown[] | Error | undefined): void;
}

function reviveError({ message, stack, input }: Extract<FromThread, { kind: 'failed' }>['error']): Error {
  const error = input ? new InputError(input.kind as InputErrorKind, input.code, message) : new Error(message);
  return Object.assign(error, { stack });
}

/**
 * Compute threads that stay warm between jobs. Every thread is sent the whole batch and claims tasks from a shared
 * counter, so uneven tasks balance without a message each. An idle pool does not keep the process alive.
 */
export class ThreadPool {
  readonly threads: number;
  readonly plugins: readonly string[];
  private readonly live = new Set<Thread>();
  private readonly batches = new Map<number, Batch>();
  private lastId = 0;
  closed = false;

  constructor({ threads, plugins = [] }: { threads: number; plugins?: readonly string[] }) {
    this.threads = threads;
    this.plugins = plugins;
    this.replenish();
  }

  async ready(): Promise<void> {
    await Promise.all([...this.live].map((thread) => thread.started));
  }

  open(job: AnyJob): TaskRunner {
    const session = ++this.lastId;
    return {
      run: (tasks, signal) => this.run(session, job, tasks, signal),
      close: (): void => {
        for (const thread of this.live) {
          if (thread.sessions.delete(session)) thread.worker.postMessage({ kind: 'close', session } satisfies ToThread);
        }
      },
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.live].map(({ worker }) => worker.terminate()));
  }

  private async run(session: number, job: AnyJob, tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    if (this.closed) throw new Error('The thread pool is closed.');
    if (signal?.aborted) return undefined;
    if (tasks.length === 0) return [];
    this.replenish();
    const id = ++this.lastId;
    const control = new Int32Array(new SharedArrayBuffer(8));
    const wanted = Math.min(tasks.length, job.options.threads ?? this.threads);
    const chosen = [...this.live].sort((a, b) => a.batches.size - b.batches.size).slice(0, wanted);
    return new Promise((resolve, reject) => {
      const abort = (): void => settle(undefined);
      const settle: Batch['settle'] = (result) => {
        Atomics.store(control, STOP, 1);
        signal?.removeEventListener('abort', abort);
        this.batches.delete(id);
        if (result instanceof Error) reject(result);
        else resolve(result);
      };
      for (const { worker, sessions, batches } of chosen) {
        const message: ToThread = { kind: 'batch', batch: id, session, tasks, control };
        if (!sessions.has(session)) message.job = job;
        worker.postMessage(message);
        worker.ref();
        sessions.add(session);
        batches.add(id);
      }
      this.batches.set(id, { outcomes: new Array(tasks.length), missing: tasks.length, settle });
      signal?.addEventListener('abort', abort);
    });
  }

  /** Starts threads until there are enough: at first, and after one has died. */
  private replenish(): void {
    const program = (): string => createRequire(import.meta.url).resolve('#dist/src/threads/thread.js');
    while (this.live.size < this.threads) {
      // The host's own flags, such as --input-type, need not suit a thread.
      const worker = new Worker(program(), { workerData: { plugins: this.plugins }, execArgv: [] });
      const started = new Promise<void>((resolve, reject) => {
        const lose = (cause: Error): void => {
          reject(cause);
          this.live.delete(thread);
          for (const id of thread.batches) this.batches.get(id)?.settle(cause);
        };
        worker.on('error', lose);
        worker.on('exit', (code) => lose(new Error(`A compute thread ended with code ${code}.`)));
        worker.on('message', (message: FromThread) => {
          if (message.kind === 'ready') resolve();
          else this.receive(thread, message);
          if (thread.batches.size === 0 && !this.closed) worker.unref();
        });
      });
      // A failed start is reported to whoever waits for `ready` or for a batch.
      started.catch(() => {});
      const thread: Thread = { worker, started, sessions: new Set(), batches: new Set() };
      this.live.add(thread);
    }
  }

  private receive(thread: Thread, message: Exclude<FromThread, { kind: 'ready' }>): void {
    thread.batches.delete(message.batch);
    const batch = this.batches.get(message.batch);
    if (!batch) return;
    if (message.kind === 'failed') {
      batch.settle(reviveError(message.error));
      return;
    }
    for (const [index, outcome] of message.outcomes) batch.outcomes[index] = outcome;
    batch.missing -= message.outcomes.length;
    if (batch.missing === 0) batch.settle(batch.outcomes);
  }
}
