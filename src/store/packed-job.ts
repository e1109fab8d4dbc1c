// Jobs in the form that Redis holds. Nothing here touches Redis, so the API can pack and unpack on any thread.
import { decode, encode } from '../base/codec.js';
import { MAX_TARGET_SIZE } from '../circuit/target.js';
import { type AnyJob, isWideJob, type ResolvedOptions } from '../job/job.js';
import { packGates, unpackGates } from '../job/packed-gates.js';

/** What the caller sent, kept so that options can be resolved again when a pending compilation is run. */
export interface Request {
  /** Absent when the compilation post-processes another's result. */
  target?: unknown;
  options?: unknown;
  post_processors?: unknown;
}

export interface StoredJob {
  /** The job without its options, encoded. A wide circuit's fences are packed. */
  job: string;
  options: ResolvedOptions;
}

export interface PackedJob extends StoredJob {
  warnings: string[];
  /** The rows of the target, from which the scheduler guesses how long a first turn takes. A wide circuit counts as the largest. */
  size: number;
}

export function packJob({ job, warnings }: { job: AnyJob; warnings: string[] }): PackedJob {
  const { options, ...rest } = job;
  if (!isWideJob(job)) return { job: encode(rest), options, warnings, size: job.target.matrix.rows };
  const program = { ...job.target.program, fences: packGates(job.target.program.fences) };
  return { job: encode({ ...rest, target: { ...job.target, program } }), options, warnings, size: MAX_TARGET_SIZE };
}

export function unpackJob({ job, options }: StoredJob): AnyJob {
  const whole = { ...decode<AnyJob>(job), options };
  if (!isWideJob(whole)) return whole;
  const { program } = whole.target;
  if (typeof program.fences === 'string') program.fences = [...unpackGates(program.fences)];
  return whole;
}

/** Records that were stored before an option existed lack it, and mean its default. */
export function unpackOptions(text: string): ResolvedOptions {
  const options = JSON.parse(text);
  return { ...options, layout: options.layout ?? 'fixed', barriers: options.barriers ?? 'drop' };
}

export function packRequest(request: Request): string {
  return encode(request);
}

export function unpackRequest(request: string): Request {
  return decode<Request>(request);
}
