export { exportHalf } from './export.js';
export type { SdpHalfSolution } from './optimum.js';
export { sdpRoute } from './route.js';
