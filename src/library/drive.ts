import { setImmediate } from 'node:timers/promises';
import { encode } from '../base/codec.js';
import { checkpointPause } from '../job/checkpoint-pause.js';
import type { AnyJob, ResolvedOptions } from '../job/job.js';
import { type CompilationResult, type Progress, resultWarning } from '../job/result.js';
import { lightened } from '../request/lighten.js';
import type { PreparedJob } from '../request/prepare.js';
import { CheckpointError, CompilationRun, settleBeams } from '../synthesis/driver/run.js';
import type { TaskRunner } from '../synthesis/driver/runner.js';
import type { Log } from '../synthesis/stage/stage.js';
import { type CheckpointStore, fileCheckpoint, fingerprint, readSavedRun, type SavedRun } from './checkpoints.js';
import type { ExecutionOptions, Executor } from './executor.js';

/** `console` is one. */
export interface Logger {
  log(message: string): void;
}

export interface Controls extends ExecutionOptions {
  /** Aborting gives the best circuit so far; before there is one, it rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called at each better circuit, a few times a second in between, and at the end. */
  onProgress?(progress: Progress): void;
  /** Gets the warnings, and the lines that `verbosity` asks for. */
  logger?: Logger;
  /** A file or a store that the work is saved to, and continued from. */
  checkpoint?: string | CheckpointStore;
  /** The most work that a crash can cost; 2 unless given. Checkpoints of megabytes may be further apart. */
  checkpointSeconds?: number;
}

/** A result, with the options it was made under and what the caller should know about the input. */
export interface Compiled extends CompilationResult {
  options: ResolvedOptions;
  warnings: string[];
}

const PROGRESS_SECONDS = 0.2;

/** How long batches may follow each other before timers and signals get a turn. */
const YIELD_SECONDS = 0.005;

const clock = (): number => performance.now() / 1000;

function storeOf({ checkpoint }: Controls): CheckpointStore | undefined {
  return typeof checkpoint === 'string' ? fileCheckpoint(checkpoint) : checkpoint;
}

async function runToEnd(run: CompilationRun, job: AnyJob, controls: Controls): Promise<void> {
  const { signal, onProgress, checkpointSeconds = 2 } = controls;
  const store = storeOf(controls);
  const { seed, beams } = job.options;
  const header = store && { format: 1, fingerprint: fingerprint(job), seed, beams };
  let [saveAt, reportedAt, yieldedAt] = [clock() + checkpointSeconds, clock(), clock()];
  const save = async (): Promise<void> => {
    if (!store) return;
    const startedAt = clock();
    const text = encode({ ...header, state: run.checkpoint() });
    await store.save(text);
    saveAt = clock() + checkpointPause(checkpointSeconds, text.length, clock() - startedAt);
  };
  let reported: unknown;
  while (!run.stopReason && !signal?.aborted) {
    await run.step(signal);
    if (run.improvements.at(-1) !== reported || clock() - reportedAt > PROGRESS_SECONDS) {
      [reported, reportedAt] = [run.improvements.at(-1), clock()];
      onProgress?.(run.progress());
    }
    if (clock() >= saveAt) await save();
    if (clock() - yieldedAt > YIELD_SECONDS) {
      await setImmediate();
      yieldedAt = clock();
    }
  }
  await save();
  onProgress?.(run.progress());
}

/** Runs a prepared job until it stops or is aborted. */
export async function drive(
  prepared: PreparedJob,
  seedWasGiven: boolean,
  executor: Executor,
  controls: Controls,
): Promise<Compiled> {
  const { signal, logger } = controls;
  signal?.throwIfAborted();
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    warnings.push(warning);
    logger?.log(`Warning: ${warning}`);
  };
  prepared.warnings.forEach(warn);

  const text = await storeOf(controls)?.load();
  const saved = text ? readSavedRun(text, prepared.job, seedWasGiven) : undefined;
  const asked = saved ? { ...prepared.job.options, seed: saved.seed, beams: saved.beams } : prepared.job.options;
  const job = { ...prepared.job, options: settleBeams(asked, executor.threads(prepared.job)) };
  const log: Log = (verbosity, message) => {
    if (verbosity <= job.options.verbosity) logger?.log(message);
  };
  const begin = (runner: TaskRunner, from: SavedRun | undefined): CompilationRun => {
    if (text && !from) warn('The checkpoint is damaged, so the search starts anew.');
    try {
      return new CompilationRun(job, {
        runner,
        extensions: executor.extensions,
        clock,
        checkpoint: from?.state,
        log,
      });
    } catch (error) {
      if (from && error instanceof CheckpointError) return begin(runner, undefined);
      throw error;
    }
  };

  const { runner, close } = executor.open(lightened(job, executor.extensions));
  try {
    const run = begin(runner, saved);
    await runToEnd(run, job, controls);
    const result = await run.result(run.stopReason ? undefined : 'cancelled');
    const warning = result && resultWarning(job, result);
    if (warning) warn(warning);
    if (result) return { ...result, options: job.options, warnings };
    signal?.throwIfAborted();
    throw new Error(
      `The compilation stopped (${run.stopReason}) before it had any circuit. Raise timeout or weight_limit.`,
    );
  } finally {
    await close();
  }
}
