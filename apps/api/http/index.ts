export { HttpProblem, quote } from './http-problem.js';
export { DEFAULT_LIMIT, type Page, type PageQuery, readCursor, toPage } from './page.js';
export { Caller, Hangup, IdempotencyKey, Wait } from './request.decorators.js';
export { isUuid } from './uuid.js';
