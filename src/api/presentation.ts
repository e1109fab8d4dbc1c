import type { Static } from 'typebox';
import type { StoredResult } from '../store/reader.js';
import { isFinished, type Compilation as StoredCompilation } from '../store/records.js';
import { Problem, retryAfter } from './problem.js';
import type { Compilation } from './schemas/replies.js';

export const JSON_TYPE = 'application/json; charset=utf-8';

export const POLL_AGAIN = retryAfter(1);

/** The same memory, in the form that Fastify sends as it is. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function withLinks(compilation: StoredCompilation): Static<typeof Compilation> {
  const self = `/compilations/${compilation.id}`;
  const links = {
    self,
    status: `${self}/status`,
    result: `${self}/result`,
    assembly: `${self}/assembly`,
    diagram: `${self}/diagram.svg`,
    progress: `${self}/progress.svg`,
    target: `${self}/target`,
    logs: `${self}/logs`,
    events: `${self}/events`,
  };
  return { ...compilation, links };
}

/** The result, if the compilation has one that a caller gets without asking for `partial`. */
export function finalResult({ compilation, result }: StoredResult): string | undefined {
  return compilation.status === 'completed' || compilation.status === 'cancelled' ? result : undefined;
}

/** A result's JSON text and the compilation's name, or the 409 that says why there is none. */
export function requireResult(stored: StoredResult, partial = false): { result: string; name?: string } {
  const { id, status, name, error } = stored.compilation;
  const result = partial ? stored.result : finalResult(stored);
  if (result !== undefined) return { result, name: name ?? undefined };
  const subject = `Compilation ${id}`;
  if (status === 'failed') {
    throw new Problem(409, 'compilation_failed', `${subject} failed (${error?.code}): ${error?.message}`);
  }
  if (isFinished(status)) {
    throw new Problem(409, 'no_result', `${subject} was ${status} before it had any circuit. Run it again.`);
  }
  const remedy =
    status === 'pending'
      ? `Start it with POST /compilations/${id}/run.`
      : `Wait for it with GET /compilations/${id}/status?wait=60${stored.result ? ', or take the best so far with ?partial=true' : ''}.`;
  const state = partial ? `${status} and has no circuit yet` : status;
  throw new Problem(409, 'not_finished', `${subject} is ${state}. ${remedy}`, POLL_AGAIN);
}
