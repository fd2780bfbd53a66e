import { Tape, type SymbolicMatrix } from '#expression';
import { matrix, type Matrix } from '#linalg';

import type { Compilation } from './compilation.js';

/** The numbers of some matrices at one design. */
export interface Sample {
  readonly values: readonly Matrix[];
  readonly baseline: boolean;
  /** For messages: empty for constants, else the design in words, after a space. */
  readonly where: string;
}

const GOLDEN_FRACTION = 0.6180339887498949;

/**
 * Evaluates matrices at the baseline and, if there will be a search, at one design in general position. A
 * design at which they are not finite is left out: it is the search's to avoid, not a fault of the document.
 */
export function samples(compilation: Compilation, matrices: readonly SymbolicMatrix[]): Sample[] {
  const shaped = (values: Float64Array, index: number): Matrix =>
    matrix(matrices[index].rows, matrices[index].cols, values.slice());
  if (matrices.every((symbolic) => symbolic.isConstant())) {
    return [
      {
        values: matrices.map((symbolic, index) => shaped(symbolic.values()!, index)),
        baseline: true,
        where: '',
      },
    ];
  }
  const { variables, at, box } = compilation.parameters();
  const designs = [at];
  if (compilation.document.task !== 'evaluate') {
    designs.push(
      box.min.map((low, entry) => low + (((entry + 1) * GOLDEN_FRACTION) % 1) * (box.max[entry] - low)),
    );
  }
  const tape = new Tape([variables], [...matrices]);
  return designs.flatMap((design) => {
    tape.inputs[0].set(design);
    if (!tape.run()) return [];
    const baseline = design === at;
    const where = baseline ? ' at the baseline design' : ' at some designs within the bounds';
    return [{ values: tape.outputs.map(shaped), baseline, where }];
  });
}
