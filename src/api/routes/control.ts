import { Type } from 'typebox';
import { postProcess, runRequest } from '../actions.js';
import { type Api, callerOf } from '../instance.js';
import { POST_PROCESS_EXAMPLES, RUN_EXAMPLES } from '../openapi/examples.js';
import { withLinks } from '../presentation.js';
import { Compilation } from '../schemas/replies.js';
import { IdPath, NoBody, PostProcessBody, RunBody, SubmitHeaders } from '../schemas/requests.js';
import { empty, json, replies } from '../schemas/responses.js';
import { ACCEPTED, replyAccepted } from './submit.js';

const PreferHeader = Type.Pick(SubmitHeaders, ['Prefer']);

const STOPS = [
  {
    action: 'cancel',
    summary: 'Stop a compilation',
    description:
      'The best circuit so far stays readable, and `run` goes on from there. A finished one is left as it is.',
  },
  {
    action: 'reset',
    summary: 'Drop the work and result of a compilation',
    description: 'It becomes `pending`. When it is run, its options are resolved again.',
  },
] as const;

export function controlRoutes(app: Api): void {
  for (const { action, ...words } of STOPS) {
    app.post(
      `/compilations/:id/${action}`,
      {
        schema: {
          operationId: `${action}Compilation`,
          tags: ['Control'],
          ...words,
          params: IdPath,
          body: NoBody,
          response: replies({ 200: json(Compilation) }, 404),
        },
      },
      async ({ owner, params }) => withLinks(await app.store.compilations[action](owner, params.id)),
    );
  }

  app.post(
    '/compilations/:id/run',
    {
      schema: {
        operationId: 'runCompilation',
        tags: ['Control'],
        summary: 'Start a pending compilation, or continue a cancelled or timed-out one',
        params: IdPath,
        headers: PreferHeader,
        body: RunBody,
        'x-examples': RUN_EXAMPLES,
        response: replies(ACCEPTED, 404, 409),
      },
    },
    async ({ owner, params, body }, reply) => {
      const request = runRequest(app, callerOf(reply), body.timeout);
      return replyAccepted(app, reply, await app.store.compilations.run(owner, params.id, request));
    },
  );

  app.post(
    '/compilations/:id/post-process',
    {
      schema: {
        operationId: 'postProcessCompilation',
        tags: ['Control'],
        summary: 'Make a new compilation that starts from this result',
        description: "It joins the same project, and its `source` is this compilation's id.",
        params: IdPath,
        headers: PreferHeader,
        body: PostProcessBody,
        'x-examples': POST_PROCESS_EXAMPLES,
        response: replies(ACCEPTED, 404, 409),
      },
    },
    async ({ params, body }, reply) =>
      replyAccepted(app, reply, await postProcess(app, callerOf(reply), params.id, body)),
  );

  app.delete(
    '/compilations/:id',
    {
      schema: {
        operationId: 'deleteCompilation',
        tags: ['Control'],
        summary: 'Remove a compilation and all its data',
        params: IdPath,
        response: replies({ 204: empty('It is gone.') }, 404),
      },
    },
    async ({ owner, params }, reply) => {
      await app.store.compilations.delete(owner, params.id);
      return reply.code(204).send();
    },
  );
}
