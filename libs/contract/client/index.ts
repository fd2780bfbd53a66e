export type * from '../index.js';
export { ApiError, unwrap } from './api.error.js';
export { type ClientOptions, type ContestClient, createClient } from './client.js';
export type { DocumentInput, SubmitOptions, WaitOptions } from './job.requests.js';
export type { NumberedEvent, StreamOptions } from './job.stream.js';
export { paginate } from './pagination.js';
