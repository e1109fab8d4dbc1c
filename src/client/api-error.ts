/** A refusal by the server. `code` is stable; `detail` gives the place, the value found and the remedy. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  /** `http_error` when the reply is not the service's own, such as a proxy's. */
  readonly code: string;
  readonly detail: string;
  /** Set when asking again later may succeed. */
  readonly retryAfterSeconds: number | undefined;
  /** Finds the request in the server's log. */
  readonly requestId: string | undefined;

  constructor(
    problem: Pick<ApiError, 'status' | 'code' | 'detail'> & Partial<Pick<ApiError, 'retryAfterSeconds' | 'requestId'>>,
  ) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.detail = problem.detail;
    this.retryAfterSeconds = problem.retryAfterSeconds;
    this.requestId = problem.requestId;
  }
}

export async function readApiError(response: Response): Promise<ApiError> {
  const { status, statusText, headers, url } = response;
  const { code, detail }: { code?: unknown; detail?: unknown } = Object(await response.json().catch(() => ({})));
  const ours = typeof code === 'string' && typeof detail === 'string';
  return new ApiError({
    status,
    code: ours ? code : 'http_error',
    detail: ours ? detail : `${url} answered ${status} ${statusText}. Check that this is a Gatewright server.`,
    retryAfterSeconds: Number(headers.get('retry-after')) || undefined,
    requestId: headers.get('x-request-id') ?? undefined,
  });
}
