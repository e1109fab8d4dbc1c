import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { RawBody } from '../body/receive.js';
import { Problem, retryAfter } from '../problem.js';
import { countThread, type Favoured } from './garbage.js';
import type { OperationName } from './operations.js';

export interface Order {
  name: OperationName;
  input: object;
  body: RawBody;
}

export interface ThreadLimits {
  heapMegabytes: number;
  favours: Favoured;
  /** For one piece of work, from when it begins. */
  workMs: number;
  /** Pieces that one owner may have waiting. */
  waiting: number;
  /** The thread ends when it has been idle this long, which gives its memory back. */
  idleMs: number;
}

export const THREAD_LIMITS: ThreadLimits = {
  heapMegabytes: 96,
  favours: 'memory',
  workMs: 120_000,
  waiting: 256,
  idleMs: 60_000,
};

/** For large circuits: a million gates take hundreds of megabytes as objects and lines, and some gatesets have three million. */
export const LARGE_CIRCUIT_LIMITS: ThreadLimits = {
  ...THREAD_LIMITS,
  heapMegabytes: 2048,
  favours: 'speed',
  idleMs: 5000,
};

export type ThreadReply =
  { value: unknown } | { refusal: Pick<Problem, 'status' | 'code' | 'message' | 'headers'> } | { failure: string };

/** One piece of work in line. */
interface Ticket {
  /** Called when the work begins, so that waiting work holds no large data. */
  load(): Promise<Order>;
  signal: AbortSignal;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export class TooExpensive extends Problem {
  readonly lacks: 'memory' | 'time';

  constructor(lacks: 'memory' | 'time', limit: string) {
    super(
      422,
      'too_expensive',
      `Handling this request takes more than ${limit}. Send a smaller input, or compile it with the library.`,
    );
    this.lacks = lacks;
  }
}

/** One thread for heavy work, started when first needed. Owners are served in rotation, one piece of work at a time. */
export class SideThread {
  readonly #plugins: string[];
  readonly #limits: ThreadLimits;
  /** By owner, in the order in which they will be served. */
  readonly #waiting = new Map<string, Ticket[]>();
  #worker: Worker | undefined;
  #working = false;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(plugins: string[], limits: ThreadLimits = THREAD_LIMITS) {
    this.#plugins = plugins;
    this.#limits = limits;
  }

  /** When `signal` aborts, the work is dropped, begun or not. */
  async run(owner: string, load: () => Promise<Order>, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    const tickets = (this.#waiting.get(owner) ?? []).filter((ticket) => !ticket.signal.aborted);
    if (tickets.length >= this.#limits.waiting) {
      const detail = `${tickets.length} of your large requests are waiting already. Try again shortly.`;
      throw new Problem(503, 'server_busy', detail, retryAfter(2));
    }
    let onAbort: () => void;
    return new Promise((resolve, reject) => {
      onAbort = () => reject(signal.reason);
      signal.addEventListener('abort', onAbort);
      this.#waiting.set(owner, [...tickets, { load, signal, resolve, reject }]);
      if (!this.#working) void this.#work();
    }).finally(() => signal.removeEventListener('abort', onAbort));
  }

  async stop(): Promise<void> {
    clearTimeout(this.#idleTimer);
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  async #work(): Promise<void> {
    this.#working = true;
    clearTimeout(this.#idleTimer);
    // A map's iterator also visits what is added meanwhile.
    for (const [owner, [ticket, ...rest]] of this.#waiting) {
      this.#waiting.set(owner, rest);
      if (!ticket.signal.aborted) await this.#take(ticket).then(ticket.resolve, ticket.reject);
      const left = this.#waiting.get(owner) ?? [];
      this.#waiting.delete(owner);
      if (left.length > 0) this.#waiting.set(owner, left);
    }
    this.#working = false;
    this.#idleTimer = setTimeout(() => void this.stop(), this.#limits.idleMs).unref();
  }

  async #take({ load, signal }: Ticket): Promise<unknown> {
    const message = await load();
    signal.throwIfAborted();
    const reply = await this.#exchange(message, signal).catch(async (error) => {
      await this.stop();
      throw error;
    });
    if ('value' in reply) return reply.value;
    if ('failure' in reply) throw new Error(reply.failure);
    throw new Problem(reply.refusal.status, reply.refusal.code, reply.refusal.message, reply.refusal.headers);
  }

  /** Rejects when the thread must not be used again. */
  #exchange(message: Order, signal: AbortSignal): Promise<ThreadReply> {
    this.#worker ??= this.#start();
    const worker = this.#worker;
    const { heapMegabytes, workMs } = this.#limits;
    let cleanUp: () => void;
    return new Promise<ThreadReply>((resolve, reject) => {
      const onError = (error: NodeJS.ErrnoException): void =>
        reject(
          error.code === 'ERR_WORKER_OUT_OF_MEMORY'
            ? new TooExpensive('memory', `${heapMegabytes} MB of memory`)
            : error,
        );
      const onExit = (): void => reject(new Error('The side thread ended in the middle of its work.'));
      const onAbort = (): void => reject(signal.reason);
      const timer = setTimeout(() => reject(new TooExpensive('time', `${workMs / 1000} seconds`)), workMs);
      cleanUp = () => {
        clearTimeout(timer);
        signal.removeEventListener('abort', onAbort);
        worker.off('message', resolve).off('error', onError).off('exit', onExit);
      };
      signal.addEventListener('abort', onAbort);
      worker.on('message', resolve).on('error', onError).on('exit', onExit);
      worker.postMessage(message, [message.body.bytes.buffer as ArrayBuffer]);
    }).finally(() => cleanUp());
  }

  #start(): Worker {
    const { heapMegabytes, favours } = this.#limits;
    countThread(favours, 1);
    const worker = new Worker(createRequire(import.meta.url).resolve('#dist/src/api/offload/thread-main.js'), {
      workerData: this.#plugins,
      resourceLimits: {
        maxOldGenerationSizeMb: heapMegabytes,
        maxYoungGenerationSizeMb: favours === 'memory' ? 8 : 48,
      },
    });
    const forget = (): void => {
      if (this.#worker === worker) this.#worker = undefined;
    };
    return worker
      .on('error', forget)
      .on('exit', forget)
      .on('exit', () => countThread(favours, -1));
  }
}
