// The line along which the edge of the objective's domain is sought: that of one variable, with others carried
// along where an active constraint ties them to it.
import { identity, select } from '#linalg';

import { solveQp } from '../qp/index.js';
import { BFGS_SETTINGS, type Objective, type Region, type Sample } from './bfgs.types.js';
import { inner, moveWithin, scaledJacobian, typicalSizes } from './box.js';
import { activeRows, restoreFeasibility, stepRows } from './feasibility.js';

export interface Crossing {
  readonly axis: number;
  /** The sign of a move along `axis` that leaves the domain. */
  readonly outward: number;
  /** How far each other variable moves for a unit along `axis`, so that the active constraints stay as they are. */
  readonly carried: Float64Array;
}

/** The crossing that the cost presses hardest against an edge. */
export function findCrossing<Detail>(
  objective: Objective<Detail>,
  region: Region,
  from: Sample<Detail>,
  skipped: readonly number[],
): Crossing | undefined {
  const { x, gradient } = from;
  const sizes = typicalSizes(region, x);
  const free = [...x.keys()].filter((i) => sizes[i] > 0);
  const linear = region.constraints.linearize(x);
  if (!linear || free.length < 2 || free.length > BFGS_SETTINGS.mostVariablesAlongEdge) return undefined;
  const active = activeRows(region, x, linear).flatMap((holds, row) => (holds ? row : []));
  const rows = stepRows(
    active.map(() => true),
    new Float64Array(active.length),
    scaledJacobian(select(linear.jacobian, active, null), sizes),
  );
  const room = x.map((entry, i) => (entry > region.lower[i] && entry < region.upper[i] ? Infinity : 0));

  const candidates = free.flatMap((axis) => {
    if (skipped.includes(axis)) return [];
    const shortest = solveQp({
      H: identity(x.length).data,
      g: new Float64Array(x.length),
      lower: room.map((reach) => -reach).with(axis, 1),
      upper: room.with(axis, 1),
      rows,
    });
    if (shortest.status !== 'solved') return [];
    const line = shortest.x.map((entry, i) => entry * sizes[i]);
    return { axis, line, slope: inner(gradient, line) };
  });
  const found = candidates
    .sort((a, b) => Math.abs(b.slope) - Math.abs(a.slope))
    .find(({ line, slope }) => {
      const nudged = moveWithin(region, x, line, -Math.sign(slope) * BFGS_SETTINGS.edgeProbe);
      const { x: probe, feasible } = restoreFeasibility(region, nudged);
      return feasible && objective(probe, from) === null;
    });
  if (!found) return undefined;
  const { axis, line, slope } = found;
  return {
    axis,
    outward: -Math.sign(slope),
    carried: line.map((entry) => entry / sizes[axis]).with(axis, 0),
  };
}
