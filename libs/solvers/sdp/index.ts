export { columnSupports } from './block-map.js';
export { equilibrated } from './equilibrate.js';
export * from './program.js';
export { type Assessment, assessPoint, largestResidual, type Residuals } from './residuals.js';
export { readSdpa, writeSdpa } from './sdpa.js';
export type { SdpSettings } from './settings.js';
export { type SdpOptions, type SdpSolution, type SdpStatus, solveSdp } from './solve.js';
