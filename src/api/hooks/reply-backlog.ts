// A reply stays in memory until its caller has read it, so callers who read slowly or not at all need a bound.
import type { Api } from '../instance.js';
import { Problem, retryAfter } from '../problem.js';

/** A smaller reply is left to the socket's own buffers. */
const LARGE_BYTES = 256 * 1024;
const MAX_BACKLOG_BYTES = 32 * 1024 * 1024;
/** A connection that takes nothing of a large reply for this long is closed. */
const STALL_MS = 60_000;

/** Refuses a large reply while too many are unread. An owner who has none waiting is always served. */
export function limitReplyBacklog(app: Api): void {
  const waiting = new Map<string, number>();
  let backlogBytes = 0;

  app.addHook('onSend', ({ owner, headers, raw: { socket } }, reply, payload, done) => {
    const bytes = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload.length : 0;
    if (bytes < LARGE_BYTES || socket.destroyed) return done();
    // To refuse what has been accepted would have it submitted twice.
    const isRepeatable = reply.statusCode === 200 || headers['idempotency-key'] !== undefined;
    if (isRepeatable && waiting.has(owner) && backlogBytes + bytes > MAX_BACKLOG_BYTES) {
      const detail = `${waiting.get(owner)} large replies to you are still being sent. Read those, then try again.`;
      return done(new Problem(503, 'server_busy', detail, retryAfter(2)));
    }
    const count = (change: 1 | -1): void => {
      backlogBytes += change * bytes;
      const replies = (waiting.get(owner) ?? 0) + change;
      if (replies > 0) waiting.set(owner, replies);
      else waiting.delete(owner);
    };
    let released = false;
    const release = (): void => {
      socket.off('close', release);
      if (!released) count(-1);
      released = true;
    };
    count(1);
    reply.raw.once('close', release).setTimeout(STALL_MS);
    // A pipelined reply that never reached the socket has no event of its own.
    socket.once('close', release);
    done();
  });
}
