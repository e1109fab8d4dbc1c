import type { FastifyRequest } from 'fastify';
import type { Settings } from '../../settings/settings.js';
import type { Api } from '../instance.js';
import { Problem, retryAfter } from '../problem.js';
import { createAuthenticator } from './api-keys.js';
import { RateLimiter } from './rate-limit.js';

/** The one owner of a server without keys. API_KEYS cannot name it. */
const ANYONE = '';

/** Without keys, any page in the operator's browser could otherwise post to a server on loopback. */
function admitAnyone({ method, headers }: FastifyRequest): string {
  if (method === 'GET' || method === 'HEAD' || headers['sec-fetch-site'] !== 'cross-site') return ANYONE;
  const detail = 'A page of another site may not change a server that has no API keys. Set API_KEYS, and send one.';
  throw new Problem(403, 'cross_site_request', detail);
}

/** Finds the owner of each request and counts it against their rate. A route is guarded unless its config says not. */
export function guardAccess(app: Api, { apiKeys, requestsPerSecond }: Settings): void {
  const authenticate = createAuthenticator(apiKeys);
  const limiter = new RateLimiter(app.store, requestsPerSecond);
  app.addHook('onRequest', (request, _reply, done) => {
    if (app.waits.ended) {
      const headers = { ...retryAfter(1), connection: 'close' };
      throw new Problem(503, 'shutting_down', 'This server is shutting down. Try again.', headers);
    }
    const { access } = request.routeOptions.config;
    if (access === 'open') return done();
    request.owner = apiKeys.length > 0 ? authenticate(request.headers.authorization) : admitAnyone(request);
    if (access === 'unmetered' || limiter.tryTake(request.owner)) return done();
    limiter.take(request.owner).then(() => done(), done);
  });
}
