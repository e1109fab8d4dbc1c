import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { StoreError } from '../../store/errors.js';
import { type CompilationEvent, isFinished } from '../../store/records.js';
import { replyWithProblem } from '../hooks/error-replies.js';
import { type Api, callerOf } from '../instance.js';
import { asRefusal } from '../problem.js';
import { StreamEvent } from '../schemas/replies.js';
import { IdPath } from '../schemas/requests.js';
import { empty, replies, text } from '../schemas/responses.js';

/** Proxies close a connection that stays silent. */
const HEARTBEAT_MS = 15_000;

/** The id of a stream's last event. A browser reconnects with it, and is then told to stop. */
const FINISHED_ID = 'finished';

function isLast(event: CompilationEvent): boolean {
  return event.type === 'status' && isFinished(event.status.status);
}

function format(event: CompilationEvent, id: string): string {
  const data = event.type === 'status' ? event.status : event.type === 'improvement' ? event.improvement : { id };
  return `event: ${event.type}\n${isLast(event) ? `id: ${FINISHED_ID}\n` : ''}data: ${JSON.stringify(data)}\n\n`;
}

/** The store's events, with the improvements that came before the caller did. */
async function* eventsOf(
  app: Api,
  reply: FastifyReply,
  id: string,
  signal: AbortSignal,
): AsyncGenerator<CompilationEvent> {
  const caller = callerOf(reply);
  let replayed: Set<string> | undefined;
  for await (const event of app.store.events.watch(caller.owner, id, signal)) {
    if (replayed) {
      if (event.type === 'status' && event.status.status === 'pending') replayed.clear();
      if (!replayed.has(JSON.stringify(event))) yield event;
      continue;
    }
    const earlier = await app.offloader.run(caller, 'improvements', async () => ({
      result: (await app.store.read.result(caller.owner, id)).result,
    }));
    const history = earlier.map((improvement): CompilationEvent => ({ type: 'improvement', improvement }));
    replayed = new Set(history.map((entry) => JSON.stringify(entry)));
    yield* isLast(event) ? [...history, event] : [event, ...history];
  }
}

function asEventStream(reply: FastifyReply): FastifyReply {
  return reply
    .type('text/event-stream; charset=utf-8')
    .headers({ 'cache-control': 'no-store', 'x-accel-buffering': 'no' });
}

/**
 * An `EventSource` gives up for good on any status but 200, and connects again when a stream ends. So a refusal that
 * will pass reaches it as a stream that holds only the time to wait.
 */
function refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = asRefusal(error);
  const seconds = problem?.headers['retry-after'];
  const isEventSource =
    request.headers.accept === 'text/event-stream' && request.headers['cache-control'] === 'no-cache';
  if (!seconds || !isEventSource) {
    replyWithProblem(error, request, reply);
    return;
  }
  request.problemCode = problem.code;
  asEventStream(reply.code(200).headers(problem.headers)).send(
    `: ${problem.code}\nretry: ${1000 * Number(seconds)}\n\n`,
  );
}

export function eventRoutes(app: Api): void {
  app.get(
    '/compilations/:id/events',
    {
      exposeHeadRoute: false,
      errorHandler: refuse,
      schema: {
        operationId: 'streamEvents',
        tags: ['Inspect'],
        summary: 'Follow a compilation as server-sent events',
        description:
          'A `status` event carries a `CompilationStatus`: the present one, then each change. An `improvement` ' +
          'event carries an `Improvement`: the earlier ones, then each better circuit. The stream ends after a ' +
          'finished status or a `deleted` event. If it ends sooner, connect again. With exactly ' +
          '`Accept: text/event-stream` and `Cache-Control: no-cache`, as an `EventSource` sends, ' +
          'a 429 or 503 comes as a 200 that holds only `retry:`.',
        params: IdPath,
        response: replies(
          {
            200: text('text/event-stream', 'The events; the schema is that of each.', StreamEvent),
            204: empty('`Last-Event-ID` shows that the caller has seen the end.'),
          },
          404,
        ),
      },
    },
    async (request, reply) => {
      const { id } = request.params;
      if (request.headers['last-event-id'] === FINISHED_ID) {
        const { status } = await app.store.read.status(request.owner, id);
        if (isFinished(status)) return reply.code(204).send();
      }
      const signal = app.waits.begin(reply);
      const stream = new PassThrough();
      let heartbeat: NodeJS.Timeout | undefined;
      try {
        for await (const event of eventsOf(app, reply, id, signal)) {
          // Until the first event, a refusal can still be an ordinary reply.
          if (!heartbeat) {
            heartbeat = setInterval(() => stream.writableNeedDrain || stream.write(':\n\n'), HEARTBEAT_MS);
            asEventStream(reply).send(stream);
          }
          if (!stream.write(format(event, id))) await once(stream, 'drain', { signal });
        }
      } catch (error) {
        if (!heartbeat) throw error;
        if (!signal.aborted && !(error instanceof StoreError))
          request.log.error({ err: error }, 'An event stream failed');
      } finally {
        clearInterval(heartbeat);
        stream.end();
      }
      return reply;
    },
  );
}
