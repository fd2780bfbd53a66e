import { placeOf, type Place, type Span } from './source.js';

export type ExpressionErrorCode =
  'syntax' | 'unknown-name' | 'size' | 'value' | 'unsupported' | 'cycle' | 'limit';

/** A refusal whose message is meant for the person who wrote the expression. */
export class ExpressionError extends Error {
  override readonly name = 'ExpressionError';
  /** Absent only when the fault arose outside any text, as when a derivative outgrows a limit. */
  place?: Place;

  constructor(
    readonly code: ExpressionErrorCode,
    message: string,
    span?: Span,
  ) {
    super(message);
    if (span) this.locate(span);
  }

  /** Gives the error a place, unless a more exact one is known already. */
  locate(span: Span): this {
    this.place ??= placeOf(span);
    return this;
  }
}
