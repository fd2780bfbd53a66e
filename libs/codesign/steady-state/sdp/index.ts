export type { SdpHalfSolution } from './optimum.js';
export { sdpRoute } from './route.js';
