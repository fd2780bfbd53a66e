// Checks a stored result against its stored problem and duals, without calling any solver that produced them.
// The inner problem checks its own optimality conditions; this checks that the result says what they say.
import type { JobResult, Verification, VerificationCheck } from '#contract';
import type { CompiledProblem } from '#problem';

import { innerProblemOf } from '../inner/inner-kinds.js';
import type { DesignPoint } from '../inner/inner-problem.js';
import { scenarioResults } from '../job/result.js';
import { allSensors, brokenConstraints, describeConstraints, designCostAt } from '../search/design-terms.js';
import { isFailure, sumCost, sumGradients } from '../search/evaluator.js';
import { sensorNumbers, toVector } from '../search/named-design.js';
import type { StoredDuals } from '../storage/duals.js';
import { unpack, UnreadableRecordError } from '../storage/record.js';
import { largestDifference } from './difference.js';

/** Each figure is derived again from the stored solution, so these allow for rounding and little more. */
const TOLERANCES = { cost: 1e-7, gradient: 1e-6, reported: 1e-9 };

function check(name: string, value: number, tolerance: number, ifFailed: string): VerificationCheck {
  const passed = value <= tolerance;
  return {
    name,
    passed,
    value: Number.isFinite(value) ? value : null,
    tolerance,
    ...(!passed && { message: ifFailed }),
  };
}

function designChecks(problem: CompiledProblem, result: JobResult, point: DesignPoint): VerificationCheck[] {
  const { design } = point;
  const { min, max } = problem.parameters.box;
  const fitted = sensorNumbers(point.sensors ?? allSensors(problem));
  const reported = {
    design: [...toVector(problem, result.design)],
    fitted: result.sensors?.selected ?? fitted,
  };
  const mismatch = point.sensorGains ? 1 : largestDifference({ design: [...design], fitted }, reported);
  const outside = design.filter((entry, i) => !(entry >= min[i] && entry <= max[i])).length;
  const broken = problem.task === 'optimize' ? brokenConstraints(problem, design) : [];
  const rows = describeConstraints(
    problem,
    design,
    result.constraints.map(({ multiplier }) => multiplier),
  );
  return [
    check(
      'design',
      mismatch,
      0,
      'The stored solution belongs to another design or other sensors than the result names.',
    ),
    check('bounds', outside, 0, 'The design is outside its bounds.'),
    check('constraints', broken.length, 0, `The design breaks ${broken.join('; ')}.`),
    check(
      'constraint-values',
      largestDifference(rows, result.constraints),
      TOLERANCES.reported,
      'The reported constraint values are not those of the design.',
    ),
  ];
}

/** Each entry is weighed by its parameter's size, since their units differ. */
function gradientError(
  problem: CompiledProblem,
  result: JobResult,
  design: Float64Array,
  derived: Float64Array,
): number {
  const { min, max } = problem.parameters;
  const sizes = design.map((entry, i) => Math.abs(entry) || Math.min(max[i] - min[i], 1) || 1);
  const weighed = (gradient: Float64Array): number[] => Array.from(sizes, (size, i) => size * gradient[i]);
  const magnitude = Math.abs(result.cost.design) + Math.abs(result.cost.inner);
  return largestDifference(
    [magnitude, ...weighed(derived)],
    [magnitude, ...weighed(toVector(problem, result.gradient))],
  );
}

function solutionChecks(
  problem: CompiledProblem,
  result: JobResult,
  { point, solution }: StoredDuals,
): VerificationCheck[] {
  const designCost = designCostAt(problem, point);
  if (isFailure(designCost)) return [check('cost', NaN, TOLERANCES.cost, designCost.message)];
  const inner = innerProblemOf(problem);
  const audit = inner.audit(point, solution);
  const cost = sumCost(designCost.value, audit);
  const parts = Object.keys(cost) as (keyof typeof cost)[];
  const costError = largestDifference(
    parts.map((part) => cost[part]),
    parts.map((part) => result.cost[part]),
  );
  const scenarios = scenarioResults(inner.report(point, solution), designCost.value);
  return [
    ...audit.checks,
    check(
      'cost',
      costError,
      TOLERANCES.cost,
      `The stored solution costs ${cost.total}, in parts that differ from the result's.`,
    ),
    check(
      'gradient',
      gradientError(problem, result, point.design, sumGradients(designCost, audit)),
      TOLERANCES.gradient,
      'The stored duals give another gradient than the result reports.',
    ),
    check(
      'scenarios',
      largestDifference(scenarios, result.scenarios),
      TOLERANCES.reported,
      'The reported gains, plans or closed-loop figures are not those of the stored solution.',
    ),
  ];
}

/** `duals` are those of the iterate named in `result.source`. */
export function verifyResult(problem: CompiledProblem, result: JobResult, duals: Uint8Array): Verification {
  let checks: VerificationCheck[];
  try {
    const stored = unpack<StoredDuals>(duals);
    checks = [...designChecks(problem, result, stored.point), ...solutionChecks(problem, result, stored)];
  } catch (error) {
    // An altered record may lack a field or have the wrong sizes. That is a finding, not a fault of ours.
    if (!(
      error instanceof UnreadableRecordError ||
      error instanceof RangeError ||
      error instanceof TypeError
    ))
      throw error;
    const reason =
      error instanceof UnreadableRecordError
        ? error.message
        : 'The stored records do not have the shape that this problem needs.';
    checks = [check('record', NaN, 0, reason)];
  }
  return { verified: checks.every(({ passed }) => passed), checks };
}
