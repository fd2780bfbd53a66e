export { isKnown, unlessKnown } from './etag.js';
export { HttpProblem, invalidBody, quote } from './http-problem.js';
export { JsonText } from './json-text.js';
export { DEFAULT_LIMIT, type Page, type PageQuery, readCursor, toPage } from './page.js';
export { Caller, Hangup, IdempotencyKey, Patience } from './request.decorators.js';
export { waitedOr } from './waited-or.js';
