// Jobs in the form that Redis holds. Nothing here touches Redis, so the API can pack and unpack on any thread.
import { decode, encode } from '../base/codec.js';
import { MAX_TARGET_SIZE } from '../circuit/target.js';
import { type AnyJob, isWideJob, type ResolvedOptions } from '../job/job.js';

/** What the caller sent, kept so that options can be resolved again when a pending compilation is run. */
export interface Request {
  /** Absent when the compilation post-processes another's result. */
  target?: unknown;
  options?: unknown;
  post_processors?: unknown;
}

export interface StoredJob {
  /** The job without its options, encoded. */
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
  return { job: encode(rest), options, warnings, size: isWideJob(job) ? MAX_TARGET_SIZE : job.target.matrix.rows };
}

export function unpackJob({ job, options }: StoredJob): AnyJob {
  return { ...decode<AnyJob>(job), options };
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
