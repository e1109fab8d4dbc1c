import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { StoreError } from '../../store/errors.js';
import { hasPackedGates, isFinished, type Compilation as StoredCompilation } from '../../store/records.js';
import { type Api, callerOf } from '../instance.js';
import { SUBMIT_BODY } from '../openapi/examples.js';
import { preferredWaitSeconds } from '../prefer.js';
import { finalResult, JSON_TYPE, POLL_AGAIN, requireResult, withLinks } from '../presentation.js';
import { Problem } from '../problem.js';
import { described } from '../schemas/parts.js';
import { Compilation } from '../schemas/replies.js';
import { SubmitHeaders, SubmitQuery } from '../schemas/requests.js';
import { json, RETRY_AFTER, type Responses, replies } from '../schemas/responses.js';

export const ACCEPTED: Responses = {
  202: json(described(Compilation, 'The compilation is stored and will run, whatever becomes of this server.'), {
    Location: Type.String({ description: "The compilation's path." }),
    'Preference-Applied': Type.String({ description: 'The `wait` that was honoured.' }),
    ...RETRY_AFTER,
  }),
};

/** Answers 202 with a stored compilation: at once or, under `Prefer: wait`, when it has finished. */
export async function replyAccepted(
  app: Api,
  reply: FastifyReply,
  accepted: StoredCompilation,
): Promise<string | Buffer> {
  const { request } = reply;
  const { id } = accepted;
  request.compilationId = id;
  const seconds = preferredWaitSeconds(request.headers.prefer as string | undefined);
  let stored = { compilation: accepted, result: undefined as string | undefined };
  if (seconds > 0 && accepted.status !== 'pending') {
    reply.header('preference-applied', `wait=${seconds}`);
    try {
      await app.store.events.waitUntilFinished(request.owner, id, app.waits.begin(reply, seconds));
      stored = await app.store.read.result(request.owner, id);
    } catch (error) {
      // It has been accepted. A refusal now would make the caller submit it again.
      if (!(error instanceof StoreError)) throw error;
    }
  }
  reply.code(202).type(JSON_TYPE).header('location', `/compilations/${id}`);
  if (!isFinished(stored.compilation.status)) reply.headers(POLL_AGAIN);
  const text = JSON.stringify(withLinks(stored.compilation));
  // A result can be megabytes of JSON, so it is spliced in, not parsed.
  const result = finalResult(stored);
  const opening = `${text.slice(0, -1)},"result":`;
  if (!result || !hasPackedGates(result)) return result ? `${opening}${result}}` : text;
  const large = await largeResult(app, reply, id);
  return large ? Buffer.concat([Buffer.from(opening), large, Buffer.from('}')]) : text;
}

/** Undefined where a request for the result would be refused: the compilation has been accepted all the same. */
async function largeResult(app: Api, reply: FastifyReply, id: string): Promise<Uint8Array | undefined> {
  const caller = callerOf(reply);
  try {
    return await app.offloader.runLarge(caller, 'result', async () => {
      const stored = await app.store.read.result(caller.owner, id, true);
      return { ...requireResult(stored), gates: stored.gates };
    });
  } catch (error) {
    if (error instanceof StoreError || error instanceof Problem) return undefined;
    throw error;
  }
}

async function submit(app: Api, reply: FastifyReply): Promise<StoredCompilation> {
  const { request } = reply;
  const caller = callerOf(reply);
  const key = request.headers['idempotency-key'] as string | undefined;
  const body = await app.bodies.receive(request.raw, caller.gone);
  const input = { query: { ...(request.query as object) }, fingerprinted: key !== undefined };
  let projectOptions: object | undefined;
  for (;;) {
    const { fingerprint, ...prepared } = await app.offloader.run(
      caller,
      'submission',
      () => ({ ...input, projectOptions }),
      body,
    );
    const idempotency = key && fingerprint ? { key, fingerprint } : undefined;
    if (!('needsProject' in prepared)) {
      const { handle_existing: handleExisting, ...fields } = prepared;
      return (await app.store.compilations.submit(caller.owner, { ...fields, handleExisting, idempotency }))
        .compilation;
    }
    // A retry is not judged again: its project's options may since have changed to ones that would refuse it.
    const earlier = idempotency && (await app.store.compilations.findSubmitted(caller.owner, idempotency));
    if (earlier) return earlier;
    projectOptions = (await app.store.projects.find(caller.owner, prepared.needsProject))?.options ?? {};
  }
}

export function submitRoutes(app: Api): void {
  app.post(
    '/compilations',
    {
      schema: {
        operationId: 'submitCompilation',
        tags: ['Compile'],
        summary: 'Compile a unitary, a state or an OpenQASM program',
        description:
          'The body is a JSON request, a form with the parts `target` and `options`, or a file by itself: `.npy`, ' +
          'CSV, OpenQASM, or a matrix as your tool prints it. Its bytes decide, not its content type. Every option ' +
          'and field can also be a query parameter, such as `?timeout=5`, which replaces what the body says.',
        querystring: SubmitQuery,
        headers: SubmitHeaders,
        'x-request-body': SUBMIT_BODY,
        response: replies(ACCEPTED, 409),
      },
    },
    async (_request, reply) => replyAccepted(app, reply, await submit(app, reply)),
  );
}
