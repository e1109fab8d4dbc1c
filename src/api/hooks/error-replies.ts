import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { show } from '../../base/suggest.js';
import { asRefusal, Problem } from '../problem.js';
import type { ProblemDetails } from '../schemas/replies.js';
import { PROBLEM_TYPE } from '../schemas/responses.js';

function bodyOf({ status, code, message }: Problem, requestId?: string): string {
  const title = STATUS_CODES[status] ?? 'Error';
  const body: Static<typeof ProblemDetails> = {
    type: 'about:blank',
    title,
    status,
    code,
    detail: message,
    request_id: requestId,
  };
  return JSON.stringify(body);
}

function pathOf(request: FastifyRequest): string {
  return request.url.split('?')[0];
}

/** Refusals that come from Fastify or its plug-ins. */
function fromFramework(error: Partial<FastifyError> | undefined, request: FastifyRequest): Problem | undefined {
  const { code, statusCode = 500, message } = error ?? {};
  const path = show(pathOf(request));
  if (code === 'FST_ERR_BAD_URL') {
    return new Problem(400, 'invalid_url', `The path ${path} cannot be decoded. Percent-encode its text as UTF-8.`);
  }
  if (code === 'FST_ERR_MAX_PARAM_LENGTH') {
    return new Problem(
      414,
      'url_too_long',
      `A part of the path ${path} is too long. Names have at most 200 characters.`,
    );
  }
  return statusCode < 500
    ? new Problem(statusCode, 'invalid_request', `The request cannot be served: ${message}`)
    : undefined;
}

/** The one error handler. */
export function replyWithProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  let problem = asRefusal(error) ?? fromFramework(error as FastifyError, request);
  if (!problem) {
    request.log.error({ err: error }, 'A request failed');
    problem = new Problem(500, 'internal_error', 'The server failed. Its log has the cause, under this request_id.');
  }
  request.problemCode = problem.code;
  // As bytes, or Fastify would add a charset, which this media type does not have.
  const body = Buffer.from(bodyOf(problem, request.id));
  reply.code(problem.status).headers(problem.headers).type(PROBLEM_TYPE).send(body);
}

/** Why no route took a request. */
export function noRoute(request: FastifyRequest): Problem {
  const url = pathOf(request);
  const methods = ['GET', 'HEAD', 'POST', 'PUT', 'DELETE'].filter((method) =>
    request.server.findRoute({ method, url }),
  );
  if (methods.length === 0 || methods.includes(request.method)) {
    return new Problem(404, 'route_not_found', `There is no route ${show(url)}. /docs lists them all.`);
  }
  const allow = methods.join(', ');
  return new Problem(405, 'method_not_allowed', `${show(url)} does not take ${request.method}. Use ${allow}.`, {
    allow,
  });
}

function fromParser({ code }: NodeJS.ErrnoException): Problem {
  if (code === 'HPE_HEADER_OVERFLOW') {
    const detail = 'The URL and headers are larger than 16 KiB together. Send long options in the body.';
    return new Problem(431, 'headers_too_large', detail);
  }
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
    return new Problem(408, 'request_timeout', 'The request took too long to arrive. Send it again.');
  }
  return new Problem(400, 'invalid_http', `The request is not valid HTTP (${code}). Percent-encode spaces in the URL.`);
}

/** Answers what never became a request. */
export function refuseConnection(error: NodeJS.ErrnoException, socket: Duplex): void {
  if (socket.writable && error.code !== 'ECONNRESET') {
    const problem = fromParser(error);
    const body = bodyOf(problem);
    const head = [
      `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
      `Content-Type: ${PROBLEM_TYPE}`,
      `Content-Length: ${Buffer.byteLength(body)}`,
      'Connection: close',
    ];
    socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  }
  socket.destroy();
}
