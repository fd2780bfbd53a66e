// Checks a stored solution with no solver: the program is formulated again, the stored point must be feasible on
// both sides with no gap, and everything else that was stored must follow from that point.
import { addIdentity, type Matrix, maxAbs, multiply, scale, subtract } from '#linalg';

import type { HalfAudit, HalfProblem, Measurement } from '../half.types.js';
import {
  type Coordinates,
  inCoordinates,
  isInvariant,
  restoreGain,
  restoreSensitivities,
} from './coordinates.js';
import { sensitivitiesOf } from './duals.js';
import { formulate } from './formulation.js';
import { justAboveMinimum } from './h-infinity.js';
import { type Optimum, type Reading, readPoint, type SdpHalfSolution } from './optimum.js';

/** A residual may be ten times what the solver claimed, within these bounds. */
const RESIDUAL_TOLERANCE = { least: 1e-11, most: 1e-4 };
/** For two computations of one thing from the same numbers. */
const AGREEMENT = 1e-9;

type Stored = Reading[keyof Reading];

function asMatrices(stored: Stored): Matrix[] {
  if (stored === null) return [];
  if (typeof stored === 'number') return asMatrices(Float64Array.of(stored));
  if (stored instanceof Float64Array) return [{ rows: stored.length, cols: 1, data: stored }];
  return 'data' in stored ? [stored] : [...stored];
}

/** The largest relative difference, or infinity if the shapes differ. */
function discrepancy(stored: Stored, derived: Stored): number {
  const [claims, truths] = [asMatrices(stored), asMatrices(derived)];
  if (claims.length !== truths.length) return Infinity;
  return truths.reduce((worst, truth, k) => {
    if (claims[k].rows !== truth.rows || claims[k].cols !== truth.cols) return Infinity;
    const difference = maxAbs(subtract(claims[k], truth));
    return Math.max(worst, difference === 0 ? 0 : difference / maxAbs(truth));
  }, 0);
}

/** `derived` is null if the point does not fit the problem, and then every measurement fails. */
function auditOptimum(
  problem: HalfProblem,
  stored: Optimum,
): { derived: Optimum | null; measurements: Measurement[] } {
  const formulation = formulate(problem, stored.sizes);
  const assessment = formulation.program.assess(stored.point);
  const reading = assessment && readPoint(formulation, stored.point);
  const derived = reading && { ...stored, ...reading, value: assessment.primalObjective };
  const residual = (name: string, key: keyof Optimum['residuals']): Measurement => ({
    name,
    value: assessment?.residuals[key] ?? Infinity,
    tolerance: Math.min(
      Math.max(10 * stored.residuals[key] || 0, RESIDUAL_TOLERANCE.least),
      RESIDUAL_TOLERANCE.most,
    ),
  });
  const keys = [...Object.keys(reading ?? {}), 'value'] as (keyof Reading | 'value')[];
  const worst = derived ? Math.max(...keys.map((key) => discrepancy(stored[key], derived[key]))) : Infinity;
  return {
    derived,
    measurements: [
      residual('primal-feasibility', 'primal'),
      residual('dual-feasibility', 'dual'),
      residual('duality-gap', 'gap'),
      { name: 'certificate', value: worst, tolerance: AGREEMENT },
    ],
  };
}

/** How far the coordinates are from a change that leaves this problem the same. */
function coordinateError(problem: HalfProblem, { T, inverse }: Coordinates): number {
  return isInvariant(problem) ? maxAbs(addIdentity(multiply(inverse, T), -1)) : Infinity;
}

export function auditHalf(original: HalfProblem, solution: SdpHalfSolution): HalfAudit {
  const { value, K, coordinates, optimum, relaxed } = solution;
  const problem = inCoordinates(original, coordinates);
  const { derived, measurements } = auditOptimum(problem, optimum);
  if (coordinates) {
    measurements.push({
      name: 'coordinates',
      value: coordinateError(original, coordinates),
      tolerance: AGREEMENT,
    });
  }
  let source = derived;
  if (relaxed && derived && problem.gammaSquared === 'minimal') {
    const above = auditOptimum(justAboveMinimum(problem, derived.attenuation!), relaxed);
    measurements.push(...above.measurements.map((part) => ({ ...part, name: `${part.name}-above-minimum` })));
    source = above.derived;
  }
  measurements.push(
    {
      name: 'gain',
      value: source ? discrepancy(K, restoreGain(source.K, coordinates)) : Infinity,
      tolerance: AGREEMENT,
    },
    { name: 'value', value: derived ? discrepancy(value, derived.value) : Infinity, tolerance: AGREEMENT },
  );
  if (derived)
    return {
      value: derived.value,
      sensitivities: restoreSensitivities(sensitivitiesOf(derived), coordinates),
      measurements,
    };
  const sensitivities = problem.plants.map(({ A, B, Q, R, N, W }) => ({
    A: scale(NaN, A),
    B: scale(NaN, B),
    Q: scale(NaN, Q),
    R: scale(NaN, R),
    N: scale(NaN, N),
    W: scale(NaN, W),
  }));
  return { value: NaN, sensitivities, measurements };
}
