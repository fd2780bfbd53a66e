export { solveLyapunov, StableLoop } from './squared-smith.js';
