import { Registry } from 'prom-client';
import type { Api } from '../instance.js';
import { Health } from '../schemas/replies.js';
import { json, replies, text } from '../schemas/responses.js';

const tags = ['Service'];

export function healthRoutes(app: Api): void {
  app.get(
    '/healthz',
    {
      config: { access: 'open' },
      schema: {
        operationId: 'getLiveness',
        tags,
        summary: 'Check that this process is alive',
        security: [],
        response: replies({ 200: json(Health) }, 503),
      },
    },
    () => ({ status: 'ok' }),
  );

  app.get(
    '/readyz',
    {
      config: { access: 'open' },
      schema: {
        operationId: 'getReadiness',
        tags,
        summary: 'Check that this process can use Redis',
        security: [],
        response: replies({ 200: json(Health) }, 503),
      },
    },
    async () => {
      await app.store.ping();
      return { status: 'ok' };
    },
  );

  app.get(
    '/metrics',
    {
      config: { access: 'unmetered' },
      schema: {
        operationId: 'getMetrics',
        tags,
        summary: 'Scrape the metrics of the fleet and of this process',
        response: replies({ 200: text('text/plain', "Prometheus's text format.") }, 401, 503),
      },
    },
    async (_request, reply) => reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(await app.metrics.scrape(app)),
  );
}
