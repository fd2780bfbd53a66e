export { withRightOfWay } from './right-of-way.js';
export { checkInterrupt, Interrupted, serveCalls } from './serve-calls.js';
export { type Thread, ThreadFailure } from './thread.js';
export { ThreadPool } from './thread.pool.js';
