export { compareResults } from './audit/difference.js';
export { verifyResult } from './audit/verify.js';
export type * from './job/job.types.js';
export { nextStep } from './job/next-step.js';
export { runJob, type RunOptions } from './job/run-job.js';
export { expandDuals } from './storage/duals.js';
export { openTask } from './tasks/open-task.js';

/** Raise it with any change that can alter a result's bits, so that a replay that differs has its reason. */
export const ENGINE_VERSION = '0.1.0';
