import type { CompiledProblem } from '#problem';

import type { DesignPoint } from '../inner/inner-problem.js';

/** The outputs that a design measures, from 0. */
export function fittedSensors({ outputCount }: CompiledProblem, { sensors }: DesignPoint): readonly number[] {
  return sensors ?? Array.from({ length: outputCount }, (_, i) => i);
}
