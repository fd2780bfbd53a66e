import type { Fault } from '#contract';

interface ProblemExtras {
  readonly errors?: readonly Fault[];
  readonly retryAfterSeconds?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

/** A refusal that the client may read. Anything else that is thrown becomes a 500 that says nothing. */
export class HttpProblem extends Error {
  override readonly name = 'HttpProblem';

  constructor(
    readonly status: number,
    /** For programs: stable, in kebab-case. */
    readonly code: string,
    /** For people: what is wrong, and what to change. */
    detail: string,
    readonly extras: ProblemExtras = {},
  ) {
    super(detail);
  }
}

/** The 422 for a body with these faults. Each message continues a sentence that its pointer begins. */
export function invalidBody(errors: readonly Fault[]): HttpProblem {
  const [{ pointer, message }] = errors;
  const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
  return new HttpProblem(422, 'invalid-body', `${pointer || 'The body'} ${message}${others}`, { errors });
}

/** A client's text inside a message: quoted, and cut short so that an answer cannot grow with its request. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
