export { choleskyUpper, luColumns } from './factorizations';
export { product, workspaceStart } from './product';
export { mirrorUpper } from './rows';
export { solveLower } from './triangular';
