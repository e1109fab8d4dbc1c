import { checkLanguage, DEFAULT_LANGUAGE } from '../../writers/assemble.js';
import { type Api, callerOf } from '../instance.js';
import { noteGarbage } from '../offload/garbage.js';
import { DICTIONARY_EXAMPLES } from '../openapi/examples.js';
import { JSON_TYPE, requireResult } from '../presentation.js';
import { AssemblyQuery, DictionaryBody, IdPath, PartialQuery, ResultQuery } from '../schemas/requests.js';
import { json, replies, text } from '../schemas/responses.js';
import { Result } from '../schemas/result.js';

const TEXT_TYPE = 'text/plain; charset=utf-8';

/** A picture holds callers' text. Even opened as a page, it may run and load nothing. */
const SVG_HEADERS = {
  'content-type': 'image/svg+xml; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
};

const PICTURES = [
  { operation: 'diagram', operationId: 'getDiagram', summary: 'Draw the circuit' },
  { operation: 'progress', operationId: 'getProgressPlot', summary: 'Plot weight and distance over time' },
] as const;

export function outputRoutes(app: Api): void {
  const load = async (owner: string, id: string, partial?: boolean): Promise<ReturnType<typeof requireResult>> =>
    requireResult(await app.store.read.result(owner, id), partial);

  app.get(
    '/compilations/:id/result',
    {
      schema: {
        operationId: 'getResult',
        tags: ['Compile'],
        summary: 'Get the circuit as JSON',
        description: '409 while the compilation is unfinished or has failed, unless `partial` is set.',
        params: IdPath,
        querystring: ResultQuery,
        response: replies({ 200: json(Result) }, 404, 409, 422),
      },
    },
    async ({ owner, params: { id }, query: { partial, include } }, reply) => {
      const result = include
        ? await app.offloader.run(callerOf(reply), 'matrices', async () => {
            const stored = await app.store.read.job(owner, id);
            return { job: stored.job, options: stored.options, ...requireResult(stored, partial) };
          })
        : (await load(owner, id, partial)).result;
      noteGarbage(3 * result.length);
      return reply.type(JSON_TYPE).send(result);
    },
  );

  app.get(
    '/compilations/:id/assembly',
    {
      schema: {
        operationId: 'getAssembly',
        tags: ['Compile'],
        summary: 'Get the circuit as OpenQASM, Qiskit, Cirq or Quil',
        description: '422 when the language cannot express one of the gates.',
        params: IdPath,
        querystring: AssemblyQuery,
        response: replies({ 200: text('text/plain', 'The program.') }, 404, 409, 422),
      },
    },
    async ({ owner, params: { id }, query: { partial, language = DEFAULT_LANGUAGE } }, reply) => {
      checkLanguage(language, app.extensions);
      const program = await app.offloader.run(callerOf(reply), 'assembly', async () => ({
        ...(await load(owner, id, partial)),
        language,
      }));
      return reply.type(TEXT_TYPE).send(program);
    },
  );

  app.post(
    '/compilations/:id/assembly',
    {
      schema: {
        operationId: 'assembleWithDictionary',
        tags: ['Inspect'],
        summary: 'Write the circuit with templates of your own',
        params: IdPath,
        querystring: PartialQuery,
        body: DictionaryBody,
        'x-examples': DICTIONARY_EXAMPLES,
        response: replies({ 200: text('text/plain', 'The filled templates.') }, 404, 409),
      },
    },
    async ({ owner, params: { id }, query: { partial }, body: { dictionary } }, reply) => {
      const program = await app.offloader.run(callerOf(reply), 'dictionary', async () => ({
        ...(await load(owner, id, partial)),
        dictionary,
      }));
      return reply.type(TEXT_TYPE).send(program);
    },
  );

  for (const { operation, operationId, summary } of PICTURES) {
    app.get(
      `/compilations/:id/${operation}.svg`,
      {
        schema: {
          operationId,
          tags: ['Inspect'],
          summary,
          params: IdPath,
          querystring: PartialQuery,
          response: replies({ 200: text('image/svg+xml', 'The picture.') }, 404, 409, 422),
        },
      },
      async ({ owner, params: { id }, query: { partial } }, reply) => {
        // A plot of progress is most wanted while there is still some to make.
        const soFar = partial ?? operation === 'progress';
        const svg = await app.offloader.run(callerOf(reply), operation, async () => {
          const stored = await app.store.read.result(owner, id);
          return { ...requireResult(stored, soFar), options: stored.compilation.options };
        });
        return reply.headers(SVG_HEADERS).send(svg);
      },
    );
  }
}
