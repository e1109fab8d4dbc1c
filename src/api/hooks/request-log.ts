import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Api } from '../instance.js';

/** Makes request ids. A caller's own is kept if it is safe in a header and a log. */
export function createRequestIds(): (request: IncomingMessage) => string {
  const prefix = randomBytes(6).toString('hex');
  let count = 0;
  return ({ headers }) => {
    const given = headers['x-request-id'];
    return typeof given === 'string' && /^[\w.:=-]{1,100}$/.test(given) ? given : `${prefix}-${++count}`;
  };
}

/**
 * One line and one measurement for each request. Reads and refusals that come in floods are logged at `debug`. A line
 * holds the route's pattern and no URL, header or body, so no key can reach the log, wherever a caller puts it.
 */
export function recordRequests(app: Api): void {
  app.addHook('onResponse', (request, reply, done) => {
    const { method, owner, problemCode } = request;
    const { statusCode: status, elapsedTime } = reply;
    const route = request.routeOptions.config.url ?? 'none';
    app.metrics.observe(method, route, status, elapsedTime / 1000);
    const routine = status === 429 || ((method === 'GET' || method === 'HEAD') && status !== 401 && status < 500);
    const level = routine ? 'debug' : status < 500 ? 'info' : 'warn';
    const id = (request.params as { id?: string } | null)?.id;
    const compilation_id = request.compilationId ?? (status < 400 || status === 409 ? id : undefined);
    const ms = Math.round(elapsedTime * 10) / 10;
    request.log[level](
      { method, route, status, ms, owner: owner || undefined, compilation_id, code: problemCode },
      'Request',
    );
    done();
  });
}
