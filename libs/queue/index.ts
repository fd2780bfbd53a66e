export { type Lane, laneOf, LANES } from './lanes.js';
export { QueueModule } from './queue.module.js';
export { WorkQueue } from './work.queue.js';
