import type { Estimate, Simulated, ValidationReport, Warning } from '#contract';
import { pow } from '#linalg';
import type { CompiledProblem } from '#problem';

import { mergeTallies, type Moments, type Tally, type Totals } from './tally.js';
import { TraceLayout } from './traces.js';

const POINTER = '/validation';

/** The report on all the runs in the tallies, which must be in the order of their batches. */
export function summarizeValidation(
  problem: CompiledProblem,
  tallies: readonly Tally[],
): { validation: ValidationReport; warnings: Warning[] } {
  const tally = tallies.reduce(mergeTallies);
  const { design, baseline, difference } = tally;
  const layout = new TraceLayout(problem);
  const simulated = (totals: Totals): Simulated => ({
    ...figuresOf(totals),
    ...(problem.kind === 'ekf-mpc' && { infeasibleSteps: totals.infeasibleSteps }),
    ...(totals.traceSamples.length > 0 && {
      traces: layout.summarize(
        totals.traceSum.map((sum) => sum / totals.count),
        totals.traceSamples,
      ),
    }),
  });
  return {
    validation: {
      trajectories: design.count + design.diverged,
      steps: problem.validation!.steps,
      baseline: baseline && simulated(baseline),
      design: simulated(design),
      difference: difference && figuresOf(difference),
    },
    // An evaluation is its own baseline, so there is nothing to compare.
    warnings:
      problem.task === 'evaluate'
        ? troubles('design', design)
        : [...troubles('baseline', baseline), ...troubles('design', design), ...doubts(problem, tally)],
  };
}

function figuresOf({ count, cost, estimationError, diverged }: Totals): Simulated {
  return { cost: estimateOf(count, cost), estimationError: estimateOf(count, estimationError), diverged };
}

function estimateOf(count: number, { mean, squares }: Moments): Estimate {
  const standardError = Math.sqrt(squares / (count * (count - 1)));
  return {
    mean: count > 0 ? mean : null,
    standardError: count > 1 && Number.isFinite(standardError) ? standardError : null,
  };
}

function troubles(subject: string, totals: Totals | null): Warning[] {
  if (!totals) return [];
  const { count, diverged, infeasibleSteps } = totals;
  const warnings: Warning[] = [];
  if (diverged > 0) {
    warnings.push({
      code: 'diverged-runs',
      pointer: POINTER,
      message:
        `${diverged} of the ${subject}'s ${count + diverged} simulated runs diverged or left the model's domain. ` +
        'They are left out of the means, which therefore flatter it. Check the input bounds, the prior and dt.',
    });
  }
  if (infeasibleSteps > 0) {
    warnings.push({
      code: 'infeasible-steps',
      pointer: POINTER,
      message:
        `The ${subject}'s controller found no feasible plan at ${infeasibleSteps} of its simulated steps, and ` +
        'applied the plan that breaks the constraints least. Leave the constraints more room for the noise.',
    });
  }
  return warnings;
}

/** The 97.5% point of Student's t, by its Cornish-Fisher series: within 1% from 3 degrees of freedom on. */
function studentQuantile(degrees: number): number {
  return [1.96, 2.372, 2.823, 2.556, 1.59].reduce((sum, term, power) => sum + term / pow(degrees, power), 0);
}

function doubts({ inputs }: CompiledProblem, { difference }: Tally): Warning[] {
  if (!difference) return [];
  // Without inputs no estimator can change the state's cost, and the design is there to estimate.
  const [figure, moments] =
    inputs.names.length > 0 ? ['cost', difference.cost] : ['estimation error', difference.estimationError];
  const { mean, standardError } = estimateOf(difference.count, moments);
  const warn = (reason: string): Warning[] => [
    {
      code: 'not-measurably-better',
      pointer: POINTER,
      message: `The design is not measurably better than the baseline in simulation: ${reason}`,
    },
  ];
  if (mean === null || standardError === null) return warn('fewer than two runs of both could be compared.');
  const margin = studentQuantile(difference.count - 1) * standardError;
  if (mean + margin < 0) return [];
  if (mean === 0 && margin === 0) return warn(`the two have the same ${figure} in every run.`);
  const [change, width] = [mean, margin].map((value) => Number(value.toPrecision(3)));
  const advice =
    mean - margin > 0
      ? 'It is worse, though this leaves out the design cost that it may save.'
      : 'More validation.trajectories would narrow that.';
  return warn(`its ${figure} differs by ${change} ± ${width}, at 95% confidence. ${advice}`);
}
