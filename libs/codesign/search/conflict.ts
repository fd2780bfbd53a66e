// Names constraints that cannot hold together. Each is left out in turn, and stays out if the rest still
// conflict, so none of those named is a bystander (Chinneck's deletion filter).
import { select } from '#linalg';
import type { CompiledProblem } from '#problem';
import { type Region, restoreFeasibility } from '#solvers/bfgs';

import type { Failure, Interrupt } from '../inner/inner-problem.js';
import { constraintLabels, designRegion } from './design-terms.js';
import { randomPoint } from './search-space.js';

/** A nonlinear constraint may be out of reach from one point and not from another. */
const ATTEMPTS = 8;

function withRows(region: Region, rows: number[]): Region {
  return {
    ...region,
    constraints: {
      equality: rows.map((row) => region.constraints.equality[row]),
      linearize(x) {
        const all = region.constraints.linearize(x);
        return (
          all && {
            values: Float64Array.from(rows, (row) => all.values[row]),
            jacobian: select(all.jacobian, rows, null),
          }
        );
      },
    },
  };
}

export function explainConflict(problem: CompiledProblem, interrupt: Interrupt): Failure {
  const region = designRegion(problem);
  const origins = Array.from({ length: ATTEMPTS }, (_, index) =>
    index === 0 ? problem.parameters.at : randomPoint(region, problem.search.seed, index),
  );
  const canHold = (rows: number[]): boolean =>
    origins.some((origin) => {
      interrupt();
      return restoreFeasibility(withRows(region, rows), origin).feasible;
    });

  let conflict = problem.constraints.map((_, row) => row);
  // Leaving out many at a time first keeps this quick for long vector constraints.
  for (let batch = 2 ** Math.floor(Math.log2(conflict.length)); batch >= 1; batch /= 2) {
    for (let first = 0; first < conflict.length;) {
      const rest = conflict.toSpliced(first, batch);
      if (canHold(rest)) first += batch;
      else conflict = rest;
    }
  }

  const labels = constraintLabels(problem, conflict);
  const named = labels.join('; ');
  const message =
    labels.length === 1
      ? `No design within the parameters' bounds meets this constraint: ${named}. Loosen it, or widen the bounds.`
      : `No design within the parameters' bounds meets these constraints together: ${named}. Loosen one of them, or widen the bounds.`;
  return { code: 'infeasible', message };
}
