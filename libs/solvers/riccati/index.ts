export { type Game, smallestGammaSquared, solveGame } from './game.js';
export { findMarginalMode, findUnstabilizableMode } from './hidden-modes.js';
export { solveRiccati } from './regulator.js';
export type {
  HiddenMode,
  RiccatiEquation,
  RiccatiFailure,
  RiccatiOutcome,
  RiccatiSolution,
} from './riccati.types.js';
