import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job as QueueJob, Worker as QueueWorker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { decode } from '../src/base/codec.js';
import type { Extensions } from '../src/job/extensions.js';
import type { AnyJob } from '../src/job/job.js';
import { loadPlugins } from '../src/plugins/load.js';
import { createLogger } from '../src/settings/logger.js';
import type { Settings } from '../src/settings/settings.js';
import { Channels } from '../src/store/channels.js';
import { Connection } from '../src/store/connection.js';
import { isOutage } from '../src/store/errors.js';
import { Lease } from '../src/store/lease.js';
import { openRedis, PATIENT } from '../src/store/redis/client.js';
import { QUEUE_NAME } from '../src/store/scripts/bullmq-keys.js';
import { HEARTBEAT } from '../src/store/scripts/leases.js';
import { SharedTasks, type WorkerMessage } from '../src/store/shared-tasks.js';
import { type Invitation, SWEEP_PERIOD_MS, TurnQueue } from '../src/store/turn-queue.js';
import type { TaskRunner } from '../src/synthesis/driver/runner.js';
import { ThreadPool } from '../src/threads/pool.js';
import { despiteOutage } from './outage.js';
import { help } from './sharing/helper.js';
import { SharedRunner } from './sharing/shared-runner.js';
import { openThreadSlots } from './sharing/thread-slots.js';
import { Turn } from './turn.js';

/** After this long a shutdown leaves the compilation to be recovered from its last checkpoint. */
const SHUTDOWN_MS = 5000;

/** No caller waits on a worker, so it gives a busy Redis longer than an API does. */
const SILENCE_MS = 5000;

export interface RunningWorker {
  /** Checkpoints and hands back what it is running, then lets go of everything. */
  close(): Promise<void>;
}

/** Takes one BullMQ job at a time: a turn with a compilation of its own, or a share of another worker's search. */
class Worker implements RunningWorker {
  /** The health probe reads the host from this, and the fleet's figures read the threads. */
  private readonly id: string;
  private readonly lockMs: number;
  private readonly connection: Connection;
  private readonly channels: Channels;
  private readonly turns: TurnQueue;
  private readonly tasks: SharedTasks;
  private readonly queueRedis: Redis;
  private readonly consumer: QueueWorker<Invitation>;
  private readonly closing = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private turn: Turn | undefined;
  private sharedRunner: SharedRunner | undefined;
  private working: Promise<void> | undefined;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly extensions: Extensions,
    private readonly pool: ThreadPool,
    private readonly logger: Logger,
  ) {
    this.id = `${hostname()}/${randomUUID().slice(0, 8)}/${settings.threads}`;
    this.lockMs = Math.ceil(1000 * settings.lockSeconds);
    this.connection = new Connection(settings, logger, { silenceMs: SILENCE_MS });
    this.channels = new Channels(settings, { silenceMs: SILENCE_MS });
    this.turns = new TurnQueue(this.connection, logger);
    this.tasks = new SharedTasks(this.connection);
    setMaxListeners(0, this.closing.signal);
    this.queueRedis = openRedis(settings, PATIENT);
    this.consumer = new QueueWorker(QUEUE_NAME, (job, token) => this.process(job, token as string), {
      connection: this.queueRedis,
      prefix: this.connection.prefix,
      autorun: false,
      skipVersionCheck: true,
      lockDuration: this.lockMs,
      lockRenewTime: this.lockMs / 3,
      stalledInterval: Math.ceil(Math.min(this.lockMs / 4, 1000)),
      // Poison is told from bad luck by progress, which BullMQ cannot see.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      drainDelay: 1,
      runRetryDelay: 250,
    });
    // Lost locks and outages, which are reported where they have consequences.
    this.consumer.on('error', (error) => logger.debug({ reason: error.message }, 'BullMQ reported an error'));
  }

  async start(): Promise<void> {
    await Promise.all([this.connection.open(), this.channels.connected()]);
    const listener = { message: (text: string) => this.receive(decode<WorkerMessage>(text)), gap: () => {} };
    // A missed message costs only time: each write learns of a cancel, and an owner runs what no helper returns.
    await this.channels.listen(this.connection.key(`worker:${this.id}`), listener).catch(() => {});
    await this.beat(this.lockMs);
    this.connection.redis.on('ready', () => void this.beat(this.closing.signal.aborted ? 0 : this.lockMs));
    this.timers.push(
      setInterval(() => void this.beat(this.lockMs), this.lockMs / 3),
      setInterval(() => void this.turns.sweep(), 2 * SWEEP_PERIOD_MS),
    );
    void this.consume();
    this.logger.info({ threads: this.settings.threads }, 'Worker ready');
  }

  close(): Promise<void> {
    this.closed ??= this.shutDown();
    return this.closed;
  }

  private async consume(): Promise<void> {
    while (!this.closing.signal.aborted) {
      try {
        return await this.consumer.run();
      } catch (error) {
        this.logger.error({ reason: (error as Error).message }, 'The queue cannot be read; trying again');
        await sleep(1000);
      }
    }
  }

  private async beat(lifetime: number): Promise<void> {
    try {
      await this.connection.run(HEARTBEAT, { worker: this.id, lifetime });
    } catch (error) {
      if (!isOutage(error)) this.logger.error({ err: error }, 'Redis refused a heartbeat');
    }
  }

  private receive(message: WorkerMessage): void {
    if ('report' in message) this.sharedRunner?.receive(message.report);
    else if (message.stop === this.turn?.lease.token) this.turn.interrupt();
  }

  /** Never rejects: a compilation that is left running when its turn's job ends is taken back by the next sweep. */
  private process(job: QueueJob<Invitation>, token: string): Promise<void> {
    const work = job.name === 'help' ? this.help(job.data) : this.takeTurn(job.id as string, token);
    this.working = work.catch((error) => {
      const details = isOutage(error) ? { reason: error.message } : { err: error };
      this.logger.warn({ ...details, compilation_id: this.turn?.lease.id ?? job.data.id }, `Gave up a ${job.name} job`);
    });
    return this.working.finally(() => {
      this.turn = undefined;
      this.sharedRunner = undefined;
    });
  }

  private async help(invitation: Invitation): Promise<void> {
    const tasks = await help(invitation, this.tasks, this.pool, this.closing.signal);
    if (tasks > 0) this.logger.debug({ compilation_id: invitation.id, tasks }, 'Helped with a search');
  }

  private async takeTurn(turnId: string, token: string): Promise<void> {
    const closing = this.closing.signal;
    if (closing.aborted) return this.turns.addTurn();
    // A worker that lacks permissions lets the turn go, so that the sweep offers it to others.
    const claim = async (): Promise<Lease | undefined> =>
      this.connection.fault ? undefined : Lease.claim(this.connection, turnId, token, this.id);
    const lease = await despiteOutage(claim, closing);
    if (!lease) return;
    const logger = this.logger.child({ compilation_id: lease.id });
    const { settings, extensions } = this;
    this.turn = new Turn(lease, { settings, extensions, closing, openRunner: (job) => this.open(job, lease) }, logger);
    if (closing.aborted) this.turn.interrupt();
    // Logged before any work, so that a crash can be traced to its compilation.
    logger.info({ resumes: lease.resumes, crashes: lease.crashes }, 'Turn started');
    const startMs = performance.now();
    const status = await this.turn.take();
    if (status === 'queued') await this.turns.addTurn();
    logger.info({ status, ms: Math.round(performance.now() - startMs) }, 'Turn ended');
  }

  private open(job: AnyJob, { id, token }: Lease): TaskRunner {
    const maxHelpers = job.options.workers - 1;
    if (maxHelpers === 0) return this.pool.open(job);
    const slots = openThreadSlots(this.pool, job);
    this.sharedRunner = new SharedRunner({ id, token, slots, maxHelpers, shared: this.tasks, turns: this.turns });
    return this.sharedRunner;
  }

  private async shutDown(): Promise<void> {
    this.closing.abort();
    this.turn?.interrupt();
    for (const timer of this.timers) clearInterval(timer);
    const reachable = this.connection.redis.status === 'ready' && !this.connection.fault;
    const orderly = Promise.all([this.consumer.close(!reachable), this.working, this.beat(0)]);
    await Promise.race([orderly.then(() => this.turns.close()), sleep(SHUTDOWN_MS, undefined, { ref: false })]);
    this.channels.close();
    this.tasks.close();
    this.connection.close();
    this.queueRedis.disconnect();
    await this.pool.close();
    this.logger.info('Worker stopped');
  }
}

/** Resolves once the threads are warm. If Redis is away the worker keeps trying; if it is wrongly set up, it throws. */
export async function startWorker(
  settings: Settings,
  logger: Logger = createLogger({ level: settings.logLevel, name: 'worker' }),
): Promise<RunningWorker> {
  const extensions = await loadPlugins(settings.plugins);
  const pool = new ThreadPool({ threads: settings.threads, plugins: settings.plugins });
  let worker: Worker | undefined;
  try {
    await pool.ready();
    worker = new Worker(settings, extensions, pool, logger);
    await worker.start();
    return worker;
  } catch (error) {
    await (worker ?? pool).close();
    throw error;
  }
}
