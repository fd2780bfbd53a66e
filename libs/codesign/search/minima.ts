import type { Minimum } from '#contract';
import type { CompiledProblem } from '#problem';
import { typicalSizes } from '#solvers/bfgs';

import { designRegion } from './design-terms.js';
import { byName } from './named-design.js';

export interface EndPoint {
  readonly start: number;
  readonly design: Float64Array;
  readonly total: number;
}

/** Ends this close, as a share of the box, are one minimum. */
const SAME_PLACE = 1e-3;
/** In a flat valley they may lie further apart, if their costs agree. */
const SAME_VALLEY = { distance: 2e-2, cost: 1e-6 };

export function distinctMinima(problem: CompiledProblem, ends: readonly EndPoint[]): Minimum[] {
  const together = (a: EndPoint, b: EndPoint): boolean => {
    const sameCost = Math.abs(a.total - b.total) <= SAME_VALLEY.cost * Math.abs(a.total);
    const reach = sameCost ? SAME_VALLEY.distance : SAME_PLACE;
    return typicalSizes(designRegion(problem), a.design).every(
      (size, i) => Math.abs(a.design[i] - b.design[i]) <= reach * size,
    );
  };
  const groups: EndPoint[][] = [];
  for (const end of ends.toSorted((a, b) => a.total - b.total || a.start - b.start)) {
    const group = groups.find(([best]) => together(best, end));
    if (group) group.push(end);
    else groups.push([end]);
  }
  return groups.map((group) => ({
    design: byName(problem, group[0].design),
    total: group[0].total,
    starts: group.map(({ start }) => start).sort((a, b) => a - b),
  }));
}
