import type { PlantDeclaration } from '#contract';
import type { SymbolicMatrix } from '#expression';

import type { Compilation } from './compilation.js';
import { wrongSize } from './shapes.js';

export const MATRIX_KEYS = ['A', 'B', 'C', 'D'] as const;
export type MatrixKey = (typeof MATRIX_KEYS)[number];

export function isMatrixPlant(plant: PlantDeclaration): boolean {
  return MATRIX_KEYS.some((key) => plant[key] !== undefined);
}

/** How many inputs B has, or outputs C, given its extent along the states and across them. */
function channels(matrix: SymbolicMatrix, along: number, across: number, states: number): number {
  if (matrix.count === 0) return 0;
  if (along === states) return across;
  // A vector may lie either way, so it is one channel, or one state's share of each.
  if (matrix.isVector) return states === 1 ? matrix.count : 1;
  return across === states ? along : across;
}

export function matrixPlantSize(
  { document, base }: Compilation,
  group: 'states' | 'inputs' | 'outputs',
): number {
  const { plant } = document;
  const A = base.matrix(plant.A, '/plant/A');
  if (A.rows !== A.cols || A.count === 0) throw wrongSize('/plant/A', 'square', A);
  if (group === 'states') return A.rows;
  if (group === 'inputs') {
    const B = base.matrix(plant.B, '/plant/B');
    return channels(B, B.rows, B.cols, A.rows);
  }
  const C = base.matrix(plant.C, '/plant/C');
  return channels(C, C.cols, C.rows, A.rows);
}

export function outputCount(compilation: Compilation): number {
  const { plant } = compilation.document;
  if (plant.states === undefined) return plant.C === undefined ? 0 : matrixPlantSize(compilation, 'outputs');
  if (plant.outputs === undefined) return 0;
  const outputs = compilation.base.matrix(plant.outputs, '/plant/outputs', 'plant');
  if (outputs.count === 0 || outputs.isVector) return outputs.count;
  throw wrongSize('/plant/outputs', 'a vector', outputs);
}
