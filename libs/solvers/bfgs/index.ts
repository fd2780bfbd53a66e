export { beginSearch, type SearchState, stepSearch } from './search.js';
export type {
  Box,
  Constraints,
  Linearization,
  Objective,
  Region,
  Sample,
  StoppingRule,
} from './bfgs.types.js';
export { typicalSizes } from './box.js';
export { activeRows, brokenRows, restoreFeasibility } from './feasibility.js';
export { shadowPrices } from './shadow-prices.js';
