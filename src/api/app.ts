import { type FastifyBaseLogger, fastify, LogController } from 'fastify';
import type { TObject } from 'typebox';
import type { Extensions } from '../job/extensions.js';
import type { Settings } from '../settings/settings.js';
import type { Store } from '../store/store.js';
import { BodyReceiver } from './body/receive.js';
import { guardAccess } from './hooks/access.js';
import { noRoute, refuseConnection, replyWithProblem } from './hooks/error-replies.js';
import { Metrics } from './hooks/metrics.js';
import { limitReplyBacklog } from './hooks/reply-backlog.js';
import { createRequestIds, recordRequests } from './hooks/request-log.js';
import { type Api, callerOf } from './instance.js';
import { Offloader } from './offload/offloader.js';
import { LARGE_CIRCUIT_LIMITS, SideThread } from './offload/side-thread.js';
import { addDocumentation } from './openapi/documentation.js';
import { catalogueRoutes } from './routes/catalogues.js';
import { compilationRoutes } from './routes/compilations.js';
import { controlRoutes } from './routes/control.js';
import { eventRoutes } from './routes/events.js';
import { healthRoutes } from './routes/health.js';
import { outputRoutes } from './routes/outputs.js';
import { projectRoutes } from './routes/projects.js';
import { submitRoutes } from './routes/submit.js';
import { NoQuery } from './schemas/requests.js';
import { refusals } from './schemas/responses.js';
import { createCheck, type RequestPart } from './validation.js';
import { Waits } from './waits.js';

export interface AppParts {
  settings: Settings;
  store: Store;
  extensions: Extensions;
  logger: FastifyBaseLogger;
}

/** For a whole request to arrive: 8 MiB at 28 kB/s. It does not bound the reply. */
const REQUEST_TIMEOUT_MS = 300_000;

function createInstance(logger?: FastifyBaseLogger): Api {
  const app: Api = fastify({
    loggerInstance: logger,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'request_id' }),
    genReqId: createRequestIds(),
    requestTimeout: REQUEST_TIMEOUT_MS,
    http: { requireHostHeader: false },
    return503OnClosing: false,
    forceCloseConnections: false,
    frameworkErrors: replyWithProblem,
    clientErrorHandler: refuseConnection,
    // A name of 200 characters can take nine times that when percent-encoded.
    routerOptions: { maxParamLength: 2048 },
  });
  // Node itself would refuse a missing Host or an unknown Expect, with no body. Neither matters here.
  app.server.on('checkExpectation', app.routing);
  app.decorateRequest('owner', '').decorateRequest('compilationId').decorateRequest('problemCode');
  app.setErrorHandler(replyWithProblem);
  app.setNotFoundHandler((request, reply) => replyWithProblem(noRoute(request), request, reply));
  app.setSerializerCompiler(() => JSON.stringify);
  app.setValidatorCompiler<TObject>(({ schema, httpPart }) => {
    const check = createCheck(schema, httpPart as RequestPart);
    return (input) => {
      try {
        check(input);
        return true;
      } catch (error) {
        return { error: error as Error };
      }
    };
  });

  // The bytes decide what a body is, so Fastify neither sees its content type nor reads it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  app.addHook('onRequest', (request, reply, done) => {
    if (request.method !== 'GET') delete request.headers['content-type'];
    reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    done(request.is404 ? noRoute(request) : undefined);
  });
  return app;
}

/** Gives each route what all have in common: a strict query, its JSON body, and the refusals that follow from them. */
function completeRoutes(app: Api): void {
  app.addHook('onRoute', (route) => {
    const { schema, method, config } = route;
    if (!schema || schema.hide || config?.access) return;
    schema.querystring ??= NoQuery;
    schema.response = {
      ...refusals(400, 401, 429, 503),
      ...(method !== 'GET' && method !== 'HEAD' && refusals(403)),
      ...((method === 'POST' || method === 'PUT') && refusals(413, 415, 422)),
      ...(schema.response as object),
    };
    if (!schema.body) return;
    route.preValidation = async (request, reply) => {
      const caller = callerOf(reply);
      request.body = await app.offloader.run(
        caller,
        'readJson',
        () => ({}),
        await app.bodies.receive(request.raw, caller.gone),
      );
    };
  });
}

async function addRoutes(app: Api): Promise<void> {
  completeRoutes(app);
  await addDocumentation(app);
  submitRoutes(app);
  compilationRoutes(app);
  outputRoutes(app);
  eventRoutes(app);
  controlRoutes(app);
  projectRoutes(app);
  catalogueRoutes(app);
  healthRoutes(app);
}

/** The whole API, not yet listening. Closing it ends its waits and its side thread, but leaves the store open. */
export async function buildApp({ settings, store, extensions, logger }: AppParts): Promise<Api> {
  const app = createInstance(logger);
  app.decorate('store', store);
  app.decorate('extensions', extensions);
  app.decorate(
    'offloader',
    new Offloader(extensions, new SideThread(settings.plugins), new SideThread(settings.plugins, LARGE_CIRCUIT_LIMITS)),
  );
  app.decorate('bodies', new BodyReceiver());
  app.decorate('waits', new Waits());
  app.decorate('metrics', new Metrics());
  app.addHook('preClose', async () => app.waits.endAll());
  app.addHook('onClose', () => app.offloader.close());
  guardAccess(app, settings);
  recordRequests(app);
  limitReplyBacklog(app);
  await addRoutes(app);
  return app;
}

/** The OpenAPI document as YAML. It follows from the routes alone, so no Redis is needed. */
export async function describeApi(): Promise<string> {
  const app = createInstance();
  await addRoutes(app);
  await app.ready();
  return app.swagger({ yaml: true });
}
