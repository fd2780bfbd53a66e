export { contractingCoordinates } from './coordinates.js';
export { solveLyapunov, StableLoop } from './squared-smith.js';
