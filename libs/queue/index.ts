export { QueueModule } from './queue.module.js';
export { type Lane, laneOf, LANES, WorkQueue } from './work.queue.js';
