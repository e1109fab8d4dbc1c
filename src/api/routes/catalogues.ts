import type { Static } from 'typebox';
import { listGatesets } from '../../circuit/gatesets.js';
import { listUnitaries } from '../../circuit/named.js';
import { listLanguages } from '../../writers/assemble.js';
import { type Api, callerOf } from '../instance.js';
import { COMPARISON_BODY } from '../openapi/examples.js';
import { Comparison, Gatesets, Languages, Unitaries } from '../schemas/replies.js';
import { json, replies } from '../schemas/responses.js';

const tags = ['Reference'];

export function catalogueRoutes(app: Api): void {
  app.get(
    '/gatesets',
    {
      schema: {
        operationId: 'listGatesets',
        tags,
        summary: 'List the named gatesets',
        response: replies({ 200: json(Gatesets) }),
      },
    },
    (): Static<typeof Gatesets> => ({ items: listGatesets(app.extensions.gatesets) }),
  );

  app.get(
    '/unitaries',
    {
      schema: {
        operationId: 'listUnitaries',
        tags,
        summary: 'List the named unitaries',
        response: replies({ 200: json(Unitaries) }),
      },
    },
    (): Static<typeof Unitaries> => ({ items: listUnitaries() }),
  );

  app.get(
    '/languages',
    {
      schema: {
        operationId: 'listLanguages',
        tags,
        summary: 'List the output languages',
        response: replies({ 200: json(Languages) }),
      },
    },
    (): Static<typeof Languages> => ({ items: listLanguages(app.extensions) }),
  );

  app.post(
    '/comparisons',
    {
      schema: {
        operationId: 'compareTargets',
        tags,
        summary: 'Compare two unitaries, states or programs',
        description: 'The answer comes at once, and nothing is stored.',
        'x-request-body': COMPARISON_BODY,
        response: replies({ 200: json(Comparison) }),
      },
    },
    async (request, reply) => {
      const caller = callerOf(reply);
      return app.offloader.run(caller, 'comparison', () => ({}), await app.bodies.receive(request.raw, caller.gone));
    },
  );
}
