import { InputError } from '../base/input-error.js';
import { StoreError } from '../store/errors.js';

/** A refusal with its HTTP status. `code` is stable; the message gives the place, the value found and the remedy. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly status: number;
  readonly code: string;
  readonly headers: Record<string, string>;

  constructor(status: number, code: string, detail: string, headers: Record<string, string> = {}) {
    super(detail);
    this.status = status;
    this.code = code;
    this.headers = headers;
  }
}

export function retryAfter(seconds: number): Record<string, string> {
  return { 'retry-after': String(seconds) };
}

const STATUS_OF_KIND: Record<(InputError | StoreError)['kind'], number> = {
  malformed: 400,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  impossible: 422,
  limit: 429,
  unavailable: 503,
};

/** The refusal that an error stands for, if it is one. */
export function asRefusal(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  if (!(error instanceof InputError || error instanceof StoreError)) return undefined;
  const passing = error.kind === 'limit' || error.kind === 'unavailable';
  return new Problem(STATUS_OF_KIND[error.kind], error.code, error.message, passing ? retryAfter(2) : {});
}

/** The same error, and if it refuses the caller's input, with `place` before its message. */
export function locate(error: unknown, place: string): unknown {
  const refusal = asRefusal(error);
  if (!refusal || error instanceof StoreError) return error;
  return new Problem(refusal.status, refusal.code, `${place}: ${refusal.message}`, refusal.headers);
}
