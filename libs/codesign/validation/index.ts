export { planBatches } from './batches.js';
export { simulationObstacle } from './conditions.js';
export { createSimulator, type Simulator, type Subject, type Subjects } from './simulator.js';
export { summarizeValidation } from './summarize.js';
export type { Tally } from './tally.js';
