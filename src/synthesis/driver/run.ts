import type { Extensions } from '../../job/extensions.js';
import type { AnyJob, ResolvedOptions } from '../../job/job.js';
import type { Packable } from '../../job/packed-gates.js';
import type { CheckedCircuit, CompilationResult, Improvement, Progress, StopReason } from '../../job/result.js';
import type { Log } from '../stage/stage.js';
import type { Task, TaskRunner } from './runner.js';
import { type AnyCandidate, type AnyContext, contextOf, type DrivenStage, findStage } from './stages.js';
import { ADOPT, CHECK, CHECK_AND_PACK } from './tasks.js';

const CHECKPOINT_FORMAT = 1;
const MAX_IMPROVEMENTS = 256;

/** All that a run has done, as plain data. */
export interface Checkpoint {
  format: number;
  /** Which of the compiler and the post-processors is at work; −1 until a given circuit has been measured. */
  stage: number;
  state: unknown;
  seconds: number;
  /** What the finished stages left: their best, their fits, and why the compiler stopped. */
  earlier: { best?: AnyCandidate; fits: number; stop?: StopReason };
  improvements: Improvement[];
}

export class CheckpointError extends Error {
  override readonly name = 'CheckpointError';
}

export interface RunSettings {
  runner: TaskRunner;
  extensions: Extensions;
  /** In seconds, from any origin. */
  clock: () => number;
  checkpoint?: Checkpoint;
  log?: Log;
}

/** The options with a negative `beams` replaced by a count that keeps this many threads busy. */
export function settleBeams(options: ResolvedOptions, threads: number): ResolvedOptions {
  if (options.beams > 0) return options;
  const cores = Math.min(threads, options.threads ?? threads) * options.workers;
  return { ...options, beams: Math.min(1024, Math.max(4, 2 * cores)) };
}

/** Drives a job's compiler and then its post-processors, one batch of tasks at a time. */
export class CompilationRun {
  private readonly context: AnyContext;
  private readonly settings: RunSettings;
  private readonly log: Log;
  private readonly names: string[];
  private readonly stages: DrivenStage[];
  private readonly saved: Checkpoint;
  /** The clock's reading at which the run would have started, had it never paused. */
  private readonly origin: number;

  constructor(job: AnyJob, settings: RunSettings) {
    const { options } = job;
    this.context = contextOf(job, settings.extensions);
    this.settings = settings;
    this.log = settings.log ?? ((): void => {});
    this.names = job.start ? options.post_processors : [options.compiler, ...options.post_processors];
    this.stages = this.names.map((name) => findStage(name, this.context));
    if (settings.checkpoint !== undefined) {
      this.saved = settings.checkpoint;
      this.checkResumable();
    } else {
      const earlier = { fits: 0 };
      this.saved = { format: CHECKPOINT_FORMAT, stage: -1, state: null, seconds: 0, earlier, improvements: [] };
      if (!job.start) this.enter(0);
    }
    this.origin = settings.clock() - this.saved.seconds;
  }

  /** Set once the run has finished. A run never times out before it has some circuit to show. */
  get stopReason(): StopReason | undefined {
    const { stage, seconds, earlier } = this.saved;
    if (stage === this.stages.length) return earlier.stop ?? 'solved';
    return seconds >= this.context.job.options.timeout && this.status().best ? 'timeout' : undefined;
  }

  get improvements(): readonly Improvement[] {
    return this.saved.improvements;
  }

  /** Runs one batch. If `signal` aborts or time runs out first, the batch is dropped and only the clock has moved. */
  async step(signal?: AbortSignal): Promise<void> {
    if (this.stopReason || signal?.aborted) return;
    const { saved, context } = this;
    const stage = this.stages[saved.stage];
    const tasks = stage
      ? stage.propose(saved.state, context).map((input) => ({ stage: this.names[saved.stage], input }))
      : [{ stage: ADOPT, input: context.job.start }];
    const outcomes = await this.runInTime(tasks, signal);
    saved.seconds = this.settings.clock() - this.origin;
    if (!outcomes) return;
    if (stage) {
      saved.state = stage.absorb(saved.state, outcomes, context, this.log);
      this.recordImprovement();
      this.leaveIfFinished();
    } else {
      saved.earlier.best = outcomes[0] as AnyCandidate;
      this.recordImprovement();
      this.enter(0);
    }
  }

  progress(): Progress {
    const { best, fits } = this.status();
    return {
      seconds: this.saved.seconds,
      fits,
      best_weight: best?.weight ?? null,
      best_distance: best?.distance ?? null,
      converged: best !== undefined && best.distance < this.context.job.options.threshold,
    };
  }

  /** Not a copy: serialise it before the next step. */
  checkpoint(): Checkpoint {
    return this.saved;
  }

  /** The best circuit so far, through the final check; `undefined` when there is none yet. */
  result(reason?: 'cancelled'): Promise<CompilationResult | undefined> {
    return this.checked(CHECK, reason);
  }

  /** The same, but very many gates are packed on the thread that checked them. */
  packedResult(reason?: 'cancelled'): Promise<Packable<CompilationResult> | undefined> {
    return this.checked(CHECK_AND_PACK, reason);
  }

  private async checked(stage: string, reason?: 'cancelled'): Promise<CompilationResult | undefined> {
    const { best } = this.status();
    if (!best) return undefined;
    const { seconds } = this.saved;
    const improvements = [...this.saved.improvements];
    const stop = reason ?? this.stopReason ?? null;
    const [checked] = (await this.settings.runner.run([{ stage, input: best }])) as [CheckedCircuit];
    return {
      ...checked,
      stop_reason: stop === 'solved' && !checked.converged ? 'stalled' : stop,
      improvements,
      seconds,
      seed: this.context.job.options.seed,
    };
  }

  private status(): { best?: AnyCandidate; fits: number } {
    const { stage, state, earlier } = this.saved;
    const current = this.stages[stage]?.status(state, this.context);
    return { best: current?.best ?? earlier.best, fits: earlier.fits + (current?.fits ?? 0) };
  }

  private async runInTime(tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    const { runner, clock } = this.settings;
    if (!this.status().best) return runner.run(tasks, signal);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const deadline = this.origin + this.context.job.options.timeout;
    const leftMs = 1000 * (deadline - clock());
    const timer = setTimeout(abort, Math.min(Math.max(0, Math.ceil(leftMs)) + 1, 2 ** 31 - 1));
    signal?.addEventListener('abort', abort);
    try {
      return await runner.run(tasks, controller.signal, () => clock() > deadline);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  private enter(index: number): void {
    const { saved } = this;
    saved.stage = index;
    saved.state = null;
    if (index === this.stages.length) return;
    this.log(2, `Starting ${this.names[index]}.`);
    saved.state = this.stages[index].start(this.context, saved.earlier.best);
    this.leaveIfFinished();
  }

  private leaveIfFinished(): void {
    const { saved } = this;
    const { stop } = this.stages[saved.stage].status(saved.state, this.context);
    if (!stop) return;
    const { best, fits } = this.status();
    const isCompiler = saved.stage === 0 && !this.context.job.start;
    const nowSolved = best !== undefined && best.distance < this.context.job.options.threshold;
    saved.earlier = { best, fits, stop: isCompiler ? stop : nowSolved ? 'solved' : saved.earlier.stop };
    this.enter(best ? saved.stage + 1 : this.stages.length);
  }

  private recordImprovement(): void {
    const { best } = this.status();
    if (!best) return;
    const { threshold } = this.context.job.options;
    const { improvements, seconds } = this.saved;
    const { weight, distance } = best;
    const last = improvements.at(-1);
    if (last && (last.distance < threshold ? weight >= last.weight : distance >= last.distance)) return;
    if (improvements.length >= MAX_IMPROVEMENTS) this.saved.improvements = improvements.filter((_, i) => i % 2 === 0);
    this.saved.improvements.push({ weight, distance, seconds });
    this.log(1, `Best so far: weight ${weight} at distance ${distance.toExponential(2)}.`);
  }

  private checkResumable(): void {
    const { saved } = this;
    if (saved?.format !== CHECKPOINT_FORMAT) {
      throw new CheckpointError(`The checkpoint has format ${saved?.format}; this version reads ${CHECKPOINT_FORMAT}.`);
    }
    try {
      const { stage, seconds, improvements, earlier } = saved;
      const inRange =
        Number.isInteger(stage) && stage >= (this.context.job.start ? -1 : 0) && stage <= this.stages.length;
      if (!inRange || !(seconds >= 0) || !Array.isArray(improvements) || !(earlier.fits >= 0)) {
        throw new Error('a field is missing or out of range');
      }
      if (!Number.isFinite(this.status().fits)) throw new Error('its state is not that of this compiler');
      this.stages[stage]?.propose(saved.state, this.context);
    } catch (cause) {
      throw new CheckpointError(`The checkpoint is damaged: ${(cause as Error).message}.`, { cause });
    }
  }
}
