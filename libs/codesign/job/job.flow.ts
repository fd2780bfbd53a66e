// The course of a job, from its plan to its validation.
import { brokenConstraints } from '../search/design-terms.js';
import { pruneAtBaseline } from '../sensors/frontier.flow.js';
import { selectSensors } from '../sensors/select-sensors.flow.js';
import type { Baseline } from '../tasks/plan.task.js';
import { planBatches, simulationObstacle, summarizeValidation } from '../validation/index.js';
import {
  bestStart,
  type FeasibleStart,
  type Findings,
  type Flow,
  type PlannedFindings,
  runAll,
} from './flow.js';
import { checkGradient } from './gradient-check.flow.js';
import { multiStart } from './starts.flow.js';

function isPlanned(findings: Findings): findings is PlannedFindings {
  return findings.plan !== undefined;
}

/** Null if the design at `at` has no inner solution or breaks a constraint. */
export function feasibleBaseline({ problem, plan }: Findings): Baseline | null {
  return plan?.baseline && brokenConstraints(problem, problem.parameters.at).length === 0
    ? plan.baseline
    : null;
}

function* evaluate(findings: Findings): Flow<void> {
  const { at } = findings.problem.parameters;
  yield* runAll([{ kind: 'start', purpose: 'evaluation', spec: { sensors: 'all', first: at, plan: null } }]);
}

/** An evaluation is its own baseline. */
function planFromEvaluation({
  end: { levels, cost, gradient, accuracy, report, point },
}: FeasibleStart): Findings['plan'] {
  const baseline = { cost, gradient, accuracy, scenarios: report.scenarios };
  return { levels, baseline, baselineFailure: null, anchor: point.design };
}

function* optimize(findings: Findings): Flow<void> {
  const [plan] = yield* runAll([{ kind: 'plan', purpose: 'baseline', spec: null }]);
  if (plan && 'anchor' in plan) findings.plan = plan;
  else findings.failure = plan ?? undefined;
  if (!isPlanned(findings)) return;
  const { sensors } = findings.problem;
  yield* sensors ? selectSensors(findings, sensors) : runAll(multiStart(findings, 'all'));
}

function* validate(findings: Findings, { end }: FeasibleStart): Flow<void> {
  const { problem } = findings;
  const obstacle = simulationObstacle(problem, end.point.design);
  if (obstacle) {
    const message = `The design was not simulated, because at it ${obstacle}. Narrow the bounds of the parameters in that.`;
    findings.warnings.push({ code: 'not-simulated', pointer: '/validation', message });
    return;
  }
  const baseline = feasibleBaseline(findings);
  const subjects = {
    baseline: baseline && { point: { design: problem.parameters.at }, scenarios: baseline.scenarios },
    design: { point: end.point, scenarios: end.report.scenarios },
  };
  const tallies = yield* runAll(
    planBatches(problem).map((batch) => ({
      kind: 'simulation' as const,
      purpose: 'validation',
      spec: { subjects, ...batch },
    })),
  );
  const { validation, warnings } = summarizeValidation(
    problem,
    tallies.filter((tally) => tally !== null),
  );
  findings.validation = validation;
  findings.warnings.push(...warnings);
}

export function* jobFlow(findings: Findings): Flow<void> {
  const { problem } = findings;
  yield* problem.task === 'evaluate' ? evaluate(findings) : optimize(findings);
  const best = bestStart(findings);
  if (!best) return;
  findings.plan ??= planFromEvaluation(best);
  if (problem.task === 'evaluate' && problem.sensors && isPlanned(findings))
    yield* pruneAtBaseline(findings, problem.sensors.frontier);
  if (problem.checkGradient && isPlanned(findings)) yield* checkGradient(findings);
  if (problem.validation) yield* validate(findings, best);
}
