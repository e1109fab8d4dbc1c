/** Each code, and the kind of answer that it calls for. */
const KINDS = {
  compilation_not_found: 'not_found',
  project_not_found: 'not_found',
  name_taken: 'conflict',
  not_runnable: 'conflict',
  project_started: 'conflict',
  idempotency_mismatch: 'impossible',
  invalid_cursor: 'malformed',
  too_many_unfinished: 'limit',
  redis_unavailable: 'unavailable',
  redis_full: 'unavailable',
  redis_misconfigured: 'unavailable',
} as const;

export type StoreErrorCode = keyof typeof KINDS;

/** A refusal by the store. The message is fit to show to callers. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
  readonly code: StoreErrorCode;
  readonly kind: (typeof KINDS)[StoreErrorCode];

  constructor(code: StoreErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.kind = KINDS[code];
  }
}

export function compilationNotFound(id: string): StoreError {
  const shown = JSON.stringify(id.slice(0, 100));
  return new StoreError(
    'compilation_not_found',
    `There is no compilation ${shown}. It may have been deleted or expired.`,
  );
}

export function isOutage(error: unknown): error is StoreError {
  return error instanceof StoreError && error.kind === 'unavailable';
}

/** Whether Redis itself sent this error, as opposed to the connection failing. */
export function isReply(error: unknown): error is Error {
  return error instanceof Error && error.name === 'ReplyError';
}

/** Whether a server says by this that it cannot serve now, as opposed to finding fault with our commands. */
export function isNotServing({ message }: Error): boolean {
  return /\b(LOADING|BUSY|READONLY|MASTERDOWN|MISCONF|NOAUTH|WRONGPASS|NOREPLICAS|CLUSTERDOWN|TRYAGAIN)\b/.test(
    message,
  );
}

/** Each version of Redis has its own words for a denial inside a script. */
const DENIED = /\bNOPERM\b|ACL failure|user executing the script can't/;

/** Turns what ioredis threw into a StoreError, unless it is a fault of ours. */
export function translateRedisError(cause: unknown): unknown {
  if (!(cause instanceof Error) || cause instanceof StoreError) return cause;
  if (/\bOOM\b/.test(cause.message)) {
    const message = 'Redis is out of memory. Delete finished compilations or raise its maxmemory, then try again.';
    return new StoreError('redis_full', message, { cause });
  }
  if (DENIED.test(cause.message)) {
    const message = 'The Redis user in REDIS_URL lacks a permission. The log names it.';
    return new StoreError('redis_misconfigured', message, { cause });
  }
  if (isReply(cause) && !isNotServing(cause)) return cause;
  return new StoreError('redis_unavailable', 'Redis cannot be reached. Try again in a few seconds.', { cause });
}
