import { type TSchema, Type } from 'typebox';
import { ProblemDetails } from './replies.js';

/** A route's replies by status, as the OpenAPI document lists them. */
export type Responses = Record<number, object>;

export const PROBLEM_TYPE = 'application/problem+json';

export const RETRY_AFTER = { 'Retry-After': Type.Integer({ description: 'Seconds to wait before asking again.' }) };

export function json(schema: TSchema, headers?: object): object {
  return {
    description: (schema as { description?: string }).description,
    content: { 'application/json': { schema } },
    headers,
  };
}

export function text(mediaType: string, description: string, schema: TSchema = Type.String()): object {
  return { description, content: { [mediaType]: { schema } } };
}

export function empty(description: string): object {
  return { type: 'null', description };
}

const REFUSALS = {
  400: 'The request is malformed.',
  401: 'The server has API keys, and the request has none of them.',
  403: 'A page of another site sent this to a server without API keys.',
  404: 'There is no such thing, or it is not yours.',
  409: 'The present state does not allow this.',
  413: 'The body is larger than 8 MiB, before or after decompression.',
  415: 'The Content-Encoding is none of gzip, deflate and br.',
  422: 'The request is well-formed but impossible.',
  429: 'Too many requests, or too many unfinished compilations.',
  503: 'Redis is away or full, or the server is busy or shutting down.',
};

export function refusals(...statuses: (keyof typeof REFUSALS)[]): Responses {
  return Object.fromEntries(
    statuses.map((status) => [
      status,
      {
        description: REFUSALS[status],
        content: { [PROBLEM_TYPE]: { schema: ProblemDetails } },
        headers: status === 429 || status === 503 ? RETRY_AFTER : undefined,
      },
    ]),
  );
}

/** A route's own replies and refusals. Those that every route has are added when it is registered. */
export function replies(own: Responses, ...refused: (keyof typeof REFUSALS)[]): Responses {
  return { ...own, ...refusals(...refused) };
}
