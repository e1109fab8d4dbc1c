import { createHash, randomUUID } from 'node:crypto';
import { MAX_TIMEOUT_SECONDS } from '../job/options/table.js';
import type { Connection } from './connection.js';
import { compilationNotFound, isOutage, StoreError } from './errors.js';
import type { PackedJob, StoredJob } from './packed-job.js';
import { checkId, type Reader } from './reader.js';
import { type Compilation, type Priority, parseCompilation, type Row } from './records.js';
import { CANCEL, CREATE, DELETE, RESET, RUN } from './scripts/compilations.js';
import type { TurnQueue } from './turn-queue.js';
import type { Watcher } from './watcher.js';

/** How long a cancel waits for the worker's best circuit before it settles for the last one published. */
const CANCEL_GRACE_MS = 1000;
/** A circuit that is slow to show gets three times that more, up to this in all: a check may be under way before its own. */
const MAX_CANCEL_GRACE_MS = 30_000;

/** `fingerprint` stands for the request's body. The key lasts as long as its compilation. */
export interface Idempotency {
  key: string;
  fingerprint: string;
}

export interface Submission {
  job: PackedJob;
  /** From `packRequest`. */
  request: string;
  name?: string;
  /** Made, without options, if it does not exist. */
  project?: string;
  priority?: Priority;
  start?: boolean;
  /** In a project the default is `error`. Outside one, names may repeat unless this is given. */
  handleExisting?: 'error' | 'ignore' | 'overwrite';
  idempotency?: Idempotency;
  source?: string;
}

export interface Submitted {
  /** `replayed` and `ignored` return a compilation that was there already. */
  outcome: 'created' | 'replayed' | 'ignored';
  compilation: Compilation;
}

export interface RunRequest {
  /** More seconds of work. Without it, a timed-out compilation gets the `timeout` that it started with once more. */
  timeout?: number;
  /** Resolves a pending compilation's options again. */
  prepare(pending: StoredJob & { request: string; compilation: Compilation }): Promise<PackedJob> | PackedJob;
}

type Reply = [outcome: string, id: string, row: Row];

function packedFields({ job, options, warnings }: PackedJob): Record<string, string> {
  return { job, options: JSON.stringify(options), warnings: JSON.stringify(warnings) };
}

function digestOf(owner: string, { key }: Idempotency): string {
  return createHash('sha256')
    .update(JSON.stringify([owner, key]))
    .digest('base64url');
}

/** What callers change about compilations. Each method is safe against a worker that is running it. */
export class Compilations {
  constructor(
    private readonly connection: Connection,
    private readonly reader: Reader,
    private readonly watcher: Watcher,
    private readonly turns: TurnQueue,
    private readonly maxUnfinished: number,
  ) {}

  private limitError(): StoreError {
    return new StoreError(
      'too_many_unfinished',
      `You have ${this.maxUnfinished} compilations pending, queued or running, which is the limit. Wait for some, or cancel or delete them.`,
    );
  }

  private parse(id: string, [outcome, , row]: Reply): Compilation {
    if (outcome === 'missing') throw compilationNotFound(id);
    if (outcome === 'limit') throw this.limitError();
    return parseCompilation(id, row);
  }

  /** The compilation that this very request has made already, if it still exists. */
  async findSubmitted(owner: string, idempotency: Idempotency): Promise<Compilation | undefined> {
    const key = this.connection.key(`idempotency:${digestOf(owner, idempotency)}`);
    const id = await this.connection.send((redis) => redis.get(key));
    if (id === null) return undefined;
    try {
      const { compilation, extra } = await this.reader.getWith(owner, id, ['fingerprint']);
      return extra[0] === idempotency.fingerprint ? compilation : undefined;
    } catch (error) {
      if (isOutage(error)) throw error;
      return undefined;
    }
  }

  /** Once this resolves the compilation will run, whatever becomes of this process. */
  async submit(owner: string, submission: Submission): Promise<Submitted> {
    const { job, name, project, idempotency, start = true } = submission;
    const reply = await this.connection.run<Reply>(CREATE, {
      id: randomUUID(),
      owner,
      name,
      project,
      status: start ? 'queued' : 'pending',
      priority: submission.priority ?? 'normal',
      existing: submission.handleExisting ?? (project === undefined ? undefined : 'error'),
      source: submission.source,
      limit: this.maxUnfinished,
      idempotency: idempotency && digestOf(owner, idempotency),
      fingerprint: idempotency?.fingerprint,
      size: job.size,
      request: submission.request,
      ...packedFields(job),
    });
    const [outcome, id] = reply;
    if (outcome === 'mismatch') {
      const message = 'This Idempotency-Key was used with another body. Repeat that body, or send a new key.';
      throw new StoreError('idempotency_mismatch', message);
    }
    if (outcome === 'taken') {
      const remedy = 'Choose another, or set handle_existing to "ignore" or "overwrite".';
      throw new StoreError('name_taken', `The name ${JSON.stringify(name)} is taken by compilation ${id}. ${remedy}`);
    }
    if (outcome === 'created' && start) void this.turns.addTurn();
    return { outcome: outcome as Submitted['outcome'], compilation: this.parse(id, reply) };
  }

  /** Queues a pending compilation, or continues a cancelled or timed-out one. One already on its way is left alone. */
  async run(owner: string, id: string, request: RunRequest): Promise<Compilation> {
    for (;;) {
      const { compilation, extra } = await this.reader.getWith(owner, id, ['revision', 'allowance']);
      if (compilation.status === 'queued' || compilation.status === 'running') return compilation;
      const fields = await this.fieldsToRun(
        owner,
        compilation,
        Number(extra[1] ?? compilation.options.timeout),
        request,
      );
      const reply = await this.connection.run<Reply>(RUN, {
        id,
        owner,
        revision: extra[0] as string,
        limit: this.maxUnfinished,
        ...fields,
      });
      if (reply[0] === 'changed') continue;
      if (reply[0] === 'done') void this.turns.addTurn();
      return this.parse(id, reply);
    }
  }

  /** `allowance` is the `timeout` that the work started with, before any run added to it. */
  private async fieldsToRun(
    owner: string,
    compilation: Compilation,
    allowance: number,
    { timeout, prepare }: RunRequest,
  ): Promise<Record<string, string | number>> {
    const { id, status, options, stop_reason, progress } = compilation;
    if (status === 'pending' || (status === 'cancelled' && compilation.started_at === null)) {
      const { extra } = await this.reader.getWith(owner, id, ['job', 'request']);
      const job = await prepare({ job: extra[0] as string, request: extra[1] as string, options, compilation });
      const seconds = timeout ?? job.options.timeout;
      return { ...packedFields({ ...job, options: { ...job.options, timeout: seconds } }), allowance: seconds };
    }
    if (stop_reason !== 'cancelled' && stop_reason !== 'timeout') {
      const state = status === 'failed' ? 'has failed' : `is completed (${stop_reason})`;
      throw new StoreError('not_runnable', `Compilation ${id} ${state}, so it cannot go on. Reset it, then run it.`);
    }
    if (progress.seconds >= MAX_TIMEOUT_SECONDS) {
      const remedy = 'Post-process its result, or submit its assembly as a new target.';
      const state = `has had ${MAX_TIMEOUT_SECONDS} seconds of work, which is the limit`;
      throw new StoreError('not_runnable', `Compilation ${id} ${state}. ${remedy}`);
    }
    const more = timeout ?? (stop_reason === 'timeout' ? allowance : undefined);
    const total = more === undefined ? options.timeout : Math.min(progress.seconds + more, MAX_TIMEOUT_SECONDS);
    return { options: JSON.stringify({ ...options, timeout: total }), allowance };
  }

  /** Resolves when the compilation has stopped. One that had finished is returned as it is. */
  async cancel(owner: string, id: string): Promise<Compilation> {
    let compilation = this.parse(id, await this.connection.run<Reply>(CANCEL, { id: checkId(id), owner }));
    if (compilation.status === 'running') {
      const [showing] = await this.reader.fields(owner, id, ['showing']);
      const graceMs = Math.min(CANCEL_GRACE_MS + 3 * (showing ? JSON.parse(showing).ms : 0), MAX_CANCEL_GRACE_MS);
      await this.watcher.waitUntilFinished(owner, id, AbortSignal.timeout(graceMs));
      compilation = this.parse(id, await this.connection.run<Reply>(CANCEL, { id, owner, force: 1 }));
    }
    await this.turns.dropSpareTurns();
    return compilation;
  }

  async reset(owner: string, id: string): Promise<Compilation> {
    const compilation = this.parse(id, await this.connection.run<Reply>(RESET, { id: checkId(id), owner }));
    await this.turns.dropSpareTurns();
    return compilation;
  }

  async delete(owner: string, id: string): Promise<void> {
    const [outcome] = await this.connection.run<Reply>(DELETE, { id: checkId(id), owner });
    if (outcome === 'missing') throw compilationNotFound(id);
    await this.turns.dropSpareTurns();
  }
}
