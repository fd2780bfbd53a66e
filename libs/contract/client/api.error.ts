import type { Fault, ProblemDetails } from '../index.js';

/** What an openapi-fetch call resolves to. */
export interface Answer<Data> {
  readonly data?: Data;
  readonly error?: unknown;
  readonly response: Response;
}

function isProblem(body: unknown): body is ProblemDetails {
  return typeof body === 'object' && body !== null && 'title' in body;
}

/** The service, or a proxy in front of it, refused a request. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  readonly problem: ProblemDetails;
  /** Each fault in a refused document or parameter. */
  readonly faults: Fault[];
  readonly retryAfterSeconds: number | null;

  constructor({ status, statusText, headers }: Response, body: unknown) {
    const problem: ProblemDetails = isProblem(body)
      ? body
      : { type: 'about:blank', code: 'unknown', title: `${status} ${statusText}`, status };
    super(problem.detail ?? problem.title);
    this.status = status;
    this.problem = problem;
    this.faults = problem.errors ?? [];
    this.retryAfterSeconds = Number(headers.get('retry-after')) || null;
  }
}

/** The data of a call, or else an `ApiError`. */
export async function unwrap<Call extends Answer<unknown>>(
  call: Promise<Call>,
): Promise<NonNullable<Call['data']>> {
  const { data, error, response } = await call;
  if (!response.ok) throw new ApiError(response, error);
  return data as NonNullable<Call['data']>;
}
