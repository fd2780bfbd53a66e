import type { JobError, JobResult, ScenarioResult, SensorResult } from '#contract';
import { parameterRanges } from '#problem';
import { shadowPrices } from '#solvers/bfgs';

import type { InnerReport } from '../inner/inner-problem.js';
import { describeConstraints, designRegion, writtenRows } from '../search/design-terms.js';
import { sumCost } from '../search/evaluator.js';
import { distinctMinima } from '../search/minima.js';
import { byName, sensorNumbers } from '../search/named-design.js';
import {
  bestStart,
  cheapest,
  type FeasibleStart,
  feasibleStarts,
  type Findings,
  fittedSensors,
  startsFitting,
} from './flow.js';
import { feasibleBaseline } from './job.flow.js';
import type { NextStep, StopReason } from './job.types.js';
import { searchWarnings } from './search-warnings.js';

export function scenarioResults({ scenarios }: InnerReport, designCost: number): ScenarioResult[] {
  return scenarios.map(({ name, cost, ...rest }) => ({ name, cost: sumCost(designCost, cost), ...rest }));
}

function sensorResult({ starts, frontier }: Findings, fitted: readonly number[]): SensorResult {
  const relaxed = cheapest(starts.filter(({ sensors }) => sensors === 'relaxed'))?.end;
  return {
    selected: sensorNumbers(fitted),
    ...(relaxed && { gains: [...(relaxed.point.sensorGains ?? [])], relaxedCost: relaxed.cost.total }),
    ...(frontier && { frontier }),
  };
}

function errorOf({ problem, failure, starts }: Findings, stop: StopReason | null): JobError {
  if (stop === 'cancelled')
    return { code: stop, message: 'The job was cancelled before it had a feasible design.' };
  const own = failure ?? (stop ? null : starts.find((start) => start.failure)?.failure);
  if (own) return { code: own.code, message: own.message };
  const message = `The time limit of ${problem.search.timeLimitSeconds} s ran out before there was a feasible design. Raise search.timeLimitSeconds.`;
  return { code: 'time-limit', message };
}

interface Effort {
  readonly evaluations: number;
  readonly solveMs: number;
}

function resultOf(
  findings: Findings,
  best: FeasibleStart,
  effort: Effort,
  stop: StopReason | null,
): JobResult {
  const { problem, validation, gradientCheck } = findings;
  const { end } = best;
  const fitted = fittedSensors(problem, best) ?? [];
  const starts = problem.task === 'optimize' ? feasibleStarts(startsFitting(findings, fitted)) : [];
  // A start that was cut short on its way down has found no minimum of its own.
  const rivals = starts.filter(
    (start) => start === best || !['cancelled', 'time-limit'].includes(start.end.termination),
  );
  const { design } = end.point;
  const prices = shadowPrices(designRegion(problem), { ...end, x: design }, writtenRows(problem));
  return {
    design: byName(problem, design),
    gradient: byName(problem, end.gradient),
    gradientKind: end.gradientKind,
    cost: end.cost,
    baseline: {
      design: byName(problem, problem.parameters.at),
      cost: feasibleBaseline(findings)?.cost ?? null,
    },
    termination: stop ?? end.termination,
    minima: distinctMinima(
      problem,
      rivals.map(({ start, end: { point, cost } }) => ({ start, design: point.design, total: cost.total })),
    ),
    scenarios: scenarioResults(end.report, end.cost.design),
    constraints: describeConstraints(problem, design, prices),
    parameters: parameterRanges(problem.parameters),
    stateNames: [...problem.states.names],
    inputNames: [...problem.inputs.names],
    source: { start: best.start, iteration: end.iteration },
    ...(problem.sensors && { sensors: sensorResult(findings, fitted) }),
    ...(validation && { validation }),
    ...(gradientCheck && { gradientCheck }),
    warnings: [
      ...problem.warnings,
      ...end.report.warnings,
      ...searchWarnings(findings, best, stop),
      ...findings.warnings,
    ],
    evaluations: effort.evaluations,
    timing: { solveMs: effort.solveMs },
  };
}

export function conclude(findings: Findings, effort: Effort, stop: StopReason | null): NextStep {
  const best = bestStart(findings);
  return best
    ? { status: 'result', result: resultOf(findings, best, effort, stop) }
    : { status: 'failed', error: errorOf(findings, stop) };
}
