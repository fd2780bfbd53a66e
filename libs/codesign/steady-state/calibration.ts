// `timesMinimal` and `fractionOfNominal` become numbers at the nominal design, with every sensor, and with masks
// and vertices in force but no cap or penalty.
import { trace } from '#linalg';
import type { Half } from '#problem';

import type { InnerFailure, Interrupt } from '../inner/inner-problem.js';
import { explainFailure } from './diagnosis.js';
import { failure, located } from './failures.js';
import type { HalfProblem, Side } from './half.types.js';
import { routes } from './routes.js';
import type { ScenarioModel } from './scenario-model.js';
import { findSmallestGamma } from './smallest-gamma.js';
import type { HalfLevels } from './solution.types.js';

type Calibrated = { readonly status: 'solved'; readonly levels: HalfLevels } | InnerFailure;

/** The levels that the document states outright, with those of `calibrated` for the relative ones. */
export function statedLevels({ gammaSquared, effortCap }: Half, calibrated?: HalfLevels): HalfLevels {
  const stated = gammaSquared?.kind === 'fixed' ? gammaSquared.value : gammaSquared && 'minimal';
  return {
    gammaSquared: gammaSquared?.kind === 'times-minimal' ? (calibrated?.gammaSquared ?? null) : stated,
    effortCap: effortCap?.kind === 'fixed' ? effortCap.value : effortCap && (calibrated?.effortCap ?? null),
  };
}

function measure(half: Half, problem: HalfProblem, interrupt: Interrupt): Calibrated {
  if (half.gammaSquared?.kind === 'times-minimal') {
    const smallest = findSmallestGamma(problem, interrupt);
    if (smallest.status === 'failed') return smallest;
    if (smallest.value === 0)
      return failure(
        'infeasible',
        'Every γ² is feasible, so none is minimal. Give gammaSquared as a number.',
      );
    return {
      status: 'solved',
      levels: { gammaSquared: half.gammaSquared.factor * smallest.value, effortCap: null },
    };
  }
  const structured = problem.plants.length > 1 || problem.certificateMask || problem.gainMask;
  const free = routes[structured ? 'sdp' : 'riccati'].solve(problem, { interrupt, explain: true });
  if (free.status === 'failed') return free;
  // The value is linear in R, with the input's covariance as its slope.
  const effort = free.sensitivities.reduce((sum, { R }) => sum + trace(R), 0);
  const fraction = half.effortCap?.kind === 'fraction-of-nominal' ? half.effortCap.fraction : 1;
  return { status: 'solved', levels: { gammaSquared: null, effortCap: fraction * effort } };
}

export function calibrateHalf(
  model: ScenarioModel,
  side: Side,
  half: Half,
  interrupt: Interrupt,
): Calibrated {
  const relative =
    half.gammaSquared?.kind === 'times-minimal'
      ? 'gammaSquared'
      : half.effortCap?.kind === 'fraction-of-nominal'
        ? 'effortCap'
        : null;
  if (!relative) return { status: 'solved', levels: statedLevels(half) };
  const place = `At the nominal design, which sets inner.${side}.${relative}`;
  const nominal = model.evaluate({ design: model.problem.parameters.nominal });
  if (nominal.status === 'failed') return located(place, nominal);
  const problem = {
    ...nominal.pose(side, { gammaSquared: null, effortCap: null }),
    varianceCap: null,
    gainPenalty: null,
  };
  const outcome = measure(half, problem, interrupt);
  return outcome.status === 'solved'
    ? outcome
    : located(place, explainFailure(outcome, problem, model.problem, interrupt));
}
