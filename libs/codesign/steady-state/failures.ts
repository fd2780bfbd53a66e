import type { ErrorCode } from '#contract';

import type { InnerFailure } from '../inner/inner-problem.js';

export function failure(code: ErrorCode, message: string): InnerFailure {
  return { status: 'failed', code, message };
}

/** Says where a failure arose, as in `Scenario "loaded": …`. */
export function located(place: string | null, { code, message }: InnerFailure): InnerFailure {
  return failure(code, place ? `${place}: ${message}` : message);
}

/** A number for a message. */
export function figure(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}
