import type { FastifyReply } from 'fastify';
import { type Static, Type } from 'typebox';
import { isFinished } from '../../store/records.js';
import { type Api, callerOf } from '../instance.js';
import { MAX_WAIT_SECONDS } from '../prefer.js';
import { JSON_TYPE, POLL_AGAIN, withLinks } from '../presentation.js';
import { Compilation, CompilationPage, CompilationStatus, Logs, ServiceStatus } from '../schemas/replies.js';
import { IdPath, ListQuery, StatusQuery, WaitQuery } from '../schemas/requests.js';
import { json, RETRY_AFTER, replies } from '../schemas/responses.js';
import { TargetReply } from '../schemas/target.js';

async function statusOf(
  app: Api,
  reply: FastifyReply,
  id: string,
  wait = 0,
): Promise<Static<typeof CompilationStatus>> {
  const { owner } = reply.request;
  const status = await (wait > 0
    ? app.store.events.waitUntilFinished(owner, id, app.waits.begin(reply, Math.min(wait, MAX_WAIT_SECONDS)))
    : app.store.read.status(owner, id));
  if (!isFinished(status.status)) reply.headers(POLL_AGAIN);
  return status;
}

async function serviceStatus({ store }: Api, owner: string): Promise<Static<typeof ServiceStatus>> {
  const [counts, { workers, threads, queueAgeSeconds }] = await Promise.all([store.read.counts(owner), store.fleet()]);
  return { counts, workers, threads, queue_age_seconds: queueAgeSeconds };
}

export function compilationRoutes(app: Api): void {
  app.get(
    '/compilations/:id/status',
    {
      schema: {
        operationId: 'getStatus',
        tags: ['Compile'],
        summary: 'See how far a compilation has come, or wait for it',
        description: '`Retry-After` is present while it is unfinished.',
        params: IdPath,
        querystring: WaitQuery,
        response: replies({ 200: json(CompilationStatus, RETRY_AFTER) }, 404),
      },
    },
    (request, reply) => statusOf(app, reply, request.params.id, request.query.wait),
  );

  app.get(
    '/status',
    {
      schema: {
        operationId: 'getServiceStatus',
        tags: ['Service'],
        summary: "Count your compilations and the workers; with id, get one compilation's status",
        querystring: StatusQuery,
        response: replies(
          {
            200: json(
              Type.Union([ServiceStatus, CompilationStatus], {
                description: 'The first without `id`, the second with it.',
              }),
              RETRY_AFTER,
            ),
          },
          404,
        ),
      },
    },
    ({ query: { id, wait }, owner }, reply) =>
      id === undefined ? serviceStatus(app, owner) : statusOf(app, reply, id, wait),
  );

  app.get(
    '/compilations',
    {
      schema: {
        operationId: 'listCompilations',
        tags: ['Inspect'],
        summary: 'List your compilations',
        querystring: ListQuery,
        response: replies({ 200: json(CompilationPage) }),
      },
    },
    async ({ owner, query }): Promise<Static<typeof CompilationPage>> => {
      const { items, next_cursor } = await app.store.read.list(owner, query);
      return { items: items.map(withLinks), next_cursor };
    },
  );

  app.get(
    '/compilations/:id',
    {
      schema: {
        operationId: 'getCompilation',
        tags: ['Inspect'],
        summary: 'Get a compilation, with every option as resolved',
        params: IdPath,
        response: replies({ 200: json(Compilation) }, 404),
      },
    },
    async ({ owner, params }) => withLinks(await app.store.read.get(owner, params.id)),
  );

  app.get(
    '/compilations/:id/target',
    {
      schema: {
        operationId: 'getTarget',
        tags: ['Inspect'],
        summary: 'See how the target was understood',
        params: IdPath,
        response: replies({ 200: json(TargetReply) }, 404),
      },
    },
    async ({ owner, params }, reply) => {
      const text = await app.offloader.run(callerOf(reply), 'target', async () => {
        const { job, options } = await app.store.read.job(owner, params.id);
        return { job, options };
      });
      return reply.type(JSON_TYPE).send(text);
    },
  );

  app.get(
    '/compilations/:id/logs',
    {
      schema: {
        operationId: 'getLogs',
        tags: ['Inspect'],
        summary: "Read a compilation's log",
        description: 'The option `verbosity` sets how much is recorded.',
        params: IdPath,
        response: replies({ 200: json(Logs) }, 404),
      },
    },
    ({ owner, params }): Promise<Static<typeof Logs>> => app.store.read.logs(owner, params.id),
  );
}
