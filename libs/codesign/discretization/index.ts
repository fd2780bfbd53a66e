export { type DiscreteDynamics, type Discretization, discretizeDynamics, type Dynamics } from './dynamics.js';
export { type DiscreteNoise, discretizeNoise } from './noise.js';
export { describeSpuriousGrowth } from './spurious-growth.js';
