export {
  type Affine,
  blocks,
  combination,
  congruent,
  toAffine as constant,
  difference,
  entriesOf,
  evaluate,
  inner,
  product,
  scaled,
  sum,
  symmetricBlocks,
  traceOf,
  twoSided,
} from './affine.js';
export { Components } from './components.js';
export { LmiProgram, type LmiSolution } from './lmi-program.js';
export { dualOf, type LmiPoint } from './point.js';
