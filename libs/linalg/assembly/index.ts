export { choleskyUpper, luColumns } from './factorizations';
export { addKroneckerRow, packTerms } from './kronecker';
export { pow } from './power';
export { product, workspaceStart } from './product';
export { gatherRows, mirrorUpper } from './rows';
export { countNonzeros, sparseProduct } from './sparse-product';
export { solveLower } from './triangular';
export { multiplyByPencil, solveFactored } from './vectors';
