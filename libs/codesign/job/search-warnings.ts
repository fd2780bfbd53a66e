import type { Warning } from '#contract';

import { brokenConstraints } from '../search/design-terms.js';
import { DUALS_BUDGET_BYTES } from '../tasks/start.task.js';
import type { FeasibleStart, Findings } from './flow.js';
import type { StopReason } from './job.types.js';

function aboutBaseline({ problem, plan }: Findings): Warning | null {
  const broken = brokenConstraints(problem, problem.parameters.at);
  const reason =
    plan?.baselineFailure?.message ?? (broken.length > 0 ? `It breaks ${broken.join('; ')}.` : null);
  return reason
    ? {
        code: 'baseline-infeasible',
        message: `The design at \`at\` is infeasible, so the baseline has no cost. ${reason}`,
      }
    : null;
}

function aboutEnding({ problem }: Findings, { end }: FeasibleStart, stop: StopReason | null): Warning | null {
  const { maxIterations, timeLimitSeconds, tolerance } = problem.search;
  if (stop) {
    const cause =
      stop === 'cancelled' ? 'The job was cancelled' : `The time limit of ${timeLimitSeconds} s ran out`;
    return {
      code: stop,
      message: `${cause}. This is the best design found until then, and the work still to come is missing.`,
    };
  }
  const shortfall = `its projected gradient is ${end.stationarity.toPrecision(2)}, against a tolerance of ${tolerance}`;
  if (end.termination === 'iteration-limit') {
    return {
      code: 'iteration-limit',
      message: `The best start used all ${maxIterations} iterations: ${shortfall}. Raise search.maxIterations.`,
    };
  }
  if (end.termination !== 'stalled') return null;
  const doubt = end.multipliers.some(Boolean)
    ? " The constraints' multipliers are not to be trusted here."
    : '';
  return end.atEdge
    ? {
        code: 'edge-of-feasibility',
        message: `The cost still falls toward designs that are infeasible or not finite, so this one lies at their edge and has no margin. To keep one, state that limit as a bound or a constraint.${doubt}`,
      }
    : {
        code: 'stalled',
        message: `No step lowers the cost measurably, although ${shortfall}. The cost has a kink here, or cannot be computed more accurately.${doubt}`,
      };
}

function aboutFailedStarts({ problem, starts }: Findings): Warning | null {
  // Under sensor selection, a failed start only rules out its set.
  const failed = problem.sensors ? [] : starts.filter(({ failure }) => failure);
  if (failed.length === 0) return null;
  return {
    code: 'starts-failed',
    message: `${failed.length} of ${starts.length} starts found no feasible design. ${failed[0].failure?.message}`,
  };
}

function aboutDuals({ starts }: Findings): Warning | null {
  const over = starts.filter(({ end }) => end?.dualsLeftOut).length;
  if (over === 0) return null;
  return {
    code: 'duals-truncated',
    message: `${over} of ${starts.length} starts had more than ${DUALS_BUDGET_BYTES / 2 ** 20} MiB of duals. Past that, each stored only those of its last iterate.`,
  };
}

export function searchWarnings(findings: Findings, best: FeasibleStart, stop: StopReason | null): Warning[] {
  return [
    aboutBaseline(findings),
    aboutEnding(findings, best, stop),
    aboutFailedStarts(findings),
    aboutDuals(findings),
  ].filter((warning) => warning !== null);
}
