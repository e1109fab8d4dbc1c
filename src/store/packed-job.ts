// Jobs in the form that Redis holds. Nothing here touches Redis, so the API can pack and unpack on any thread.
import { decode, encode } from '../base/codec.js';
import type { Job, ResolvedOptions } from '../job/job.js';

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
  /** The rows of the target, from which the scheduler guesses how long a first turn takes. */
  size: number;
}

export function packJob({ job, warnings }: { job: Job; warnings: string[] }): PackedJob {
  const { options, ...rest } = job;
  return { job: encode(rest), options, warnings, size: job.target.matrix.rows };
}

export function unpackJob({ job, options }: StoredJob): Job {
  return { ...decode<Omit<Job, 'options'>>(job), options };
}

export function packRequest(request: Request): string {
  return encode(request);
}

export function unpackRequest(request: string): Request {
  return decode<Request>(request);
}
