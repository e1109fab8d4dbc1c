import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  FastifyReply,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { Extensions } from '../job/extensions.js';
import type { Store } from '../store/store.js';
import type { BodyReceiver } from './body/receive.js';
import type { Metrics } from './hooks/metrics.js';
import type { Caller, Offloader } from './offload/offloader.js';
import { Problem } from './problem.js';
import type { Waits } from './waits.js';

export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>;

declare module 'fastify' {
  interface FastifyInstance {
    store: Store;
    extensions: Extensions;
    offloader: Offloader;
    bodies: BodyReceiver;
    waits: Waits;
    metrics: Metrics;
  }

  interface FastifyRequest {
    owner: string;
    /** For the log, where the path does not have it. */
    compilationId: string | undefined;
    /** For the log. */
    problemCode: string | undefined;
  }

  interface FastifyContextConfig {
    /** `open` needs no key; `unmetered` needs one, but does not count against the rate. */
    access?: 'open' | 'unmetered';
  }
}

/** One object serves, since making an error with its stack at the end of every request would be slow. */
const CALLER_GONE = new Problem(400, 'connection_closed', 'The connection was closed before the reply was ready.');

/** Who waits for a reply. `gone` aborts once the reply has been sent or the connection has closed. */
export function callerOf(reply: FastifyReply): Caller {
  const controller = new AbortController();
  if (reply.raw.destroyed) controller.abort(CALLER_GONE);
  else reply.raw.once('close', () => controller.abort(CALLER_GONE));
  return { owner: reply.request.owner, gone: controller.signal };
}
