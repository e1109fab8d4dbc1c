import type { Logger } from 'pino';
import { InputError } from '../src/base/input-error.js';
import { checkpointPause } from '../src/job/checkpoint-pause.js';
import type { Extensions } from '../src/job/extensions.js';
import { type AnyJob, isWideJob } from '../src/job/job.js';
import { resultWarning } from '../src/job/result.js';
import type { Settings } from '../src/settings/settings.js';
import { isOutage } from '../src/store/errors.js';
import type { Lease, SavedWork, Update, Verdict } from '../src/store/lease.js';
import type { Failure } from '../src/store/records.js';
import { CheckpointError, CompilationRun, type RunSettings, settleBeams } from '../src/synthesis/driver/run.js';
import type { TaskRunner } from '../src/synthesis/driver/runner.js';
import { ChunkedRunner } from './chunked-runner.js';
import { LogBuffer } from './log-buffer.js';
import { despiteOutage } from './outage.js';
import { Publisher } from './publisher.js';

/** How often progress is written. A compilation that finishes sooner costs one write in all. */
const REPORT_MS = 100;

/** With more rows than this one batch can outlast many reports, so the first circuit is shown without delay. */
const LARGE_TARGET_ROWS = 16;

/** A check slower than this is left to the next worker when the turn is handed back. */
const QUICK_CHECK_MS = 250;

export interface TurnServices {
  settings: Pick<Settings, 'threads' | 'checkpointSeconds' | 'sliceSeconds'>;
  extensions: Extensions;
  openRunner(job: AnyJob): TaskRunner;
  /** Aborts when the process is asked to stop. */
  closing: AbortSignal;
}

interface Work {
  run: CompilationRun;
  publisher: Publisher;
  checkpoint(): SavedWork;
}

function describeFailure(error: unknown): Failure {
  if (error instanceof InputError) return { code: error.code, message: error.message };
  const reason = error instanceof Error ? error.message : String(error);
  return { code: 'compiler_error', message: `The compilation stopped with an error: ${reason.slice(0, 2000)}` };
}

/** One worker's time with one compilation: until it finishes, is stopped, or must make way for another. */
export class Turn {
  private readonly log = new LogBuffer();
  private readonly interruption = new AbortController();
  /** What has yet to reach Redis. */
  private unsaved: Partial<Update> = {};
  private advanced = false;
  private readonly startMs = performance.now();
  private savedMs = this.startMs;
  private reportMs = this.startMs + REPORT_MS;
  private checkpointMs: number;
  private sliceEndMs: number;

  constructor(
    readonly lease: Lease,
    private readonly services: TurnServices,
    private readonly logger: Logger,
  ) {
    this.checkpointMs = this.startMs + (lease.crashes > 0 ? 0 : 1000 * services.settings.checkpointSeconds);
    this.sliceEndMs = this.startMs + 1000 * services.settings.sliceSeconds;
  }

  /** Drops the present batch. Unless Redis then tells of a cancel or a lost lease, the turn is handed back. */
  interrupt(): void {
    this.interruption.abort();
  }

  /** Returns the status that the compilation was left in, or `lost`. */
  async take(): Promise<Verdict> {
    const { lease, services } = this;
    let runner: ChunkedRunner | undefined;
    let ending: Partial<Update> | undefined;
    try {
      const job = lease.job();
      const options = settleBeams(job.options, services.settings.threads);
      if (options !== job.options) this.unsaved.options = options;
      this.log.verbosity = options.verbosity;
      // Helpers read the options from Redis.
      if (options.workers > 1) await this.savePatiently({});
      runner = new ChunkedRunner(services.openRunner({ ...job, options }), services.settings.threads * options.workers);
      ending = await this.compile({ ...job, options }, runner);
      const warning = ending?.result && ending.status !== 'queued' && resultWarning(job, ending.result);
      // A write carries one warning.
      if (warning && this.unsaved.warning) await this.savePatiently({});
      if (warning) this.unsaved.warning = warning;
    } catch (error) {
      if (isOutage(error)) throw error;
      this.logger.error({ err: error }, 'Compilation failed');
      const failure = describeFailure(error);
      this.log.write(0, failure.message);
      ending = { status: 'failed', error: failure };
    } finally {
      runner?.close();
    }
    return ending ? this.savePatiently(ending) : 'lost';
  }

  private open(job: AnyJob, runner: ChunkedRunner): Work {
    const { lease, log } = this;
    const settings: RunSettings = {
      runner,
      extensions: this.services.extensions,
      clock: () => performance.now() / 1000,
      log: (verbosity, message) => log.write(verbosity, message),
    };
    if (lease.crashes > 0) log.write(1, 'Its worker was lost; another takes over.');
    else if (lease.resumes > 0) log.write(2, 'Resumed.');
    else log.write(1, `Started with seed ${job.options.seed}.`);
    let run: CompilationRun;
    try {
      const saved = lease.checkpoint();
      run = new CompilationRun(job, { ...settings, checkpoint: saved?.run });
      runner.outcomes = saved?.outcomes ?? [];
    } catch (error) {
      if (!(error instanceof CheckpointError)) throw error;
      this.unsaved.warning = 'A checkpoint was corrupt, so the search started again from the beginning.';
      log.write(0, `${error.message} The search starts again.`);
      this.logger.warn({ reason: error.message }, 'Corrupt checkpoint; starting again');
      run = new CompilationRun(job, settings);
    }
    return {
      run,
      publisher: new Publisher(run, job.options.threshold, this.logger, lease.progress, lease.showing),
      checkpoint: () => ({ run: run.checkpoint(), outcomes: runner.outcomes }),
    };
  }

  /** Returns the update that ends the turn, or undefined if the lease is lost. */
  private async compile(job: AnyJob, runner: ChunkedRunner): Promise<Partial<Update> | undefined> {
    const work = this.open(job, runner);
    const { signal } = this.interruption;
    const eager = isWideJob(job) || job.target.matrix.rows > LARGE_TARGET_ROWS;
    const afterProgress = async (): Promise<void> => {
      this.advanced = true;
      const due = performance.now() >= Math.min(this.reportMs, this.checkpointMs) || (eager && work.publisher.due);
      if (due) await this.report(work);
    };
    runner.betweenChunks = afterProgress;
    while (!signal.aborted) {
      await work.run.step(signal);
      if (work.run.stopReason) return this.finish(work);
      if (!signal.aborted) await afterProgress();
    }
    const verdict = await this.savePatiently({});
    if (verdict === 'lost') return undefined;
    return this.suspend(work, verdict === 'cancel' ? 'cancelled' : 'queued');
  }

  private async finish({ run, publisher, checkpoint }: Work): Promise<Partial<Update>> {
    if (run.stopReason === 'timeout' && publisher.ahead) {
      this.log.write(1, 'Finished (timeout) before lost work was done again; the best circuit from before stays.');
      return { progress: publisher.progress(), status: 'completed', stopReason: 'timeout', checkpoint: checkpoint() };
    }
    const shown = await publisher.check();
    if (!shown.result) throw new Error(`it found no circuit at all (${run.stopReason}).`);
    const { stop_reason, weight, distance, seconds } = shown.result;
    const summary = `weight ${weight} at distance ${distance.toExponential(2)}, after ${seconds.toFixed(3)} s`;
    this.log.write(1, `Finished (${stop_reason}): ${summary}.`);
    return { ...shown, status: 'completed', checkpoint: stop_reason === 'timeout' ? checkpoint() : undefined };
  }

  private async suspend({ publisher, checkpoint }: Work, status: 'cancelled' | 'queued'): Promise<Partial<Update>> {
    const cancelled = status === 'cancelled';
    if (cancelled) this.log.write(1, 'Cancelled.');
    const worthChecking = cancelled ? !publisher.ahead : publisher.stale && publisher.showing.ms < QUICK_CHECK_MS;
    const shown = worthChecking ? await publisher.preview(cancelled ? status : undefined) : {};
    return { progress: publisher.progress(), ...shown, status, checkpoint: checkpoint() };
  }

  /** Writes what is due. While Redis is away the search goes on, and what was not written is kept for next time. */
  private async report({ publisher, checkpoint }: Work): Promise<void> {
    const { settings } = this.services;
    if (publisher.due) {
      const earlier = this.unsaved.improvements ?? [];
      const shown = await publisher.preview();
      Object.assign(this.unsaved, shown, { improvements: [...earlier, ...(shown.improvements ?? [])] });
    }
    const showsResult = this.unsaved.result !== undefined;
    const savingMs = performance.now();
    const update = {
      progress: publisher.progress(),
      checkpoint: performance.now() >= this.checkpointMs ? checkpoint() : undefined,
      sliceOver: performance.now() >= this.sliceEndMs,
    };
    const verdict = await this.save(update).catch((error) => {
      if (!isOutage(error)) throw error;
      return 'continue';
    });
    const nowMs = performance.now();
    this.reportMs = nowMs + REPORT_MS;
    if (showsResult && !this.unsaved.result) {
      publisher.stored(nowMs - savingMs);
      this.unsaved.showing = publisher.showing;
    }
    // After a crash every batch is saved at first, so that only a compilation that gets nowhere is taken for poison.
    const periodMs = 1000 * settings.checkpointSeconds;
    const wary = this.lease.crashes > 0 && nowMs < this.startMs + periodMs;
    if (update.checkpoint) {
      const asked = wary ? 0 : settings.checkpointSeconds;
      this.checkpointMs =
        nowMs + 1000 * checkpointPause(asked, this.lease.checkpointCharacters, (nowMs - savingMs) / 1000);
    }
    if (verdict === 'renew') this.sliceEndMs = nowMs + 1000 * settings.sliceSeconds;
    else if (verdict !== 'continue') this.interrupt();
  }

  private async save(update: Partial<Update>): Promise<Verdict> {
    const nowMs = performance.now();
    const verdict = await this.lease.save({
      ...this.unsaved,
      ...update,
      advanced: this.advanced,
      log: this.log,
      workMs: nowMs - this.savedMs,
    });
    this.savedMs = nowMs;
    this.unsaved = {};
    this.log.clear();
    return verdict;
  }

  private savePatiently(update: Partial<Update>): Promise<Verdict> {
    return despiteOutage(() => this.save(update), this.services.closing);
  }
}
