export { balance, nearestPowerOfTwo, reciprocals } from './balance.js';
export * from './blocks.js';
export * from './eigenvalues.js';
export * from './entrywise.js';
export * from './exponential.js';
export * from './factorizations.js';
export {
  at,
  columnVector,
  copy,
  diagonal,
  diagonalOf,
  fromFunction,
  fromRows,
  identity,
  type Matrix,
  matrix,
  toRows,
  zeros,
} from './matrix.js';
export * from './magnitudes.js';
export * from './memory.js';
export * from './pencil.js';
export * from './power.js';
export * from './products.js';
export * from './resident-system.js';
export * from './semidefinite.js';
export * from './sparse-product.js';
export * from './spectral.js';
export * from './vectors.js';
