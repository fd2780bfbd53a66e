import type { VerificationCheck } from '#contract';
import { add, multiply, spectralRadius } from '#linalg';

import type { DesignPoint, InnerAudit } from '../inner/inner-problem.js';
import { statedLevels } from './calibration.js';
import type { HalfProblem, HalfSolution, Measurement, Sensitivities, Side } from './half.types.js';
import { auditCoupling, priceByRegulator } from './loop-objective.js';
import { routes } from './routes.js';
import type { ScenarioModel } from './scenario-model.js';
import { systemSensitivities } from './sensitivities.js';
import { type ScenarioSolution, SIDES } from './solution.types.js';

/** The gain must stabilise every plant, which eigenvalues show whatever the certificate says. */
function stability({ plants }: HalfProblem, { K }: HalfSolution): Measurement {
  const radii = plants.map(({ A, B }) => spectralRadius(add(A, multiply(B, K))));
  return { name: 'stability', value: Math.max(...radii), tolerance: 1 - Number.EPSILON };
}

function toCheck(scenario: string, part: string, { name, value, tolerance }: Measurement): VerificationCheck {
  return {
    name: `${part}-${name}`,
    scenario,
    passed: value <= tolerance,
    value: Number.isFinite(value) ? value : null,
    tolerance,
  };
}

/** The audit of a solution from which no value can be derived. */
function unusable({ scenario }: ScenarioModel, point: DesignPoint, message: string): InnerAudit {
  return {
    control: NaN,
    estimation: NaN,
    gradient: point.design.map(() => NaN),
    sensorGradient: point.sensorGains?.map(() => NaN) ?? new Float64Array(0),
    checks: [
      { name: 'problem-data', scenario: scenario.name, passed: false, value: null, tolerance: 0, message },
    ],
  };
}

export function auditScenario(
  model: ScenarioModel,
  point: DesignPoint,
  solution: ScenarioSolution,
): InnerAudit {
  const { scenario } = model;
  const plants = model.evaluate(point);
  if (plants.status === 'failed') return unusable(model, point, plants.message);
  const values: Record<Side, number> = { control: 0, estimation: 0 };
  const found: Record<Side, readonly Sensitivities[]> = { control: [], estimation: [] };
  const checks: VerificationCheck[] = [];

  for (const side of SIDES) {
    const half = scenario[side];
    const stored = solution[side];
    if (!half) continue;
    if (!stored) return unusable(model, point, `The stored solution has no ${side} half.`);
    const regulator =
      model.problem.objective === 'closed-loop' && side === 'estimation' ? solution.control : null;
    const posed = plants.pose(side, statedLevels(half, stored.levels));
    const problem = regulator ? priceByRegulator(posed, plants.base, regulator) : posed;
    const audit = routes[stored.route].audit(problem, stored.solution);
    const measurements = [...audit.measurements, stability(problem, stored.solution)];
    if (solution.coupling && regulator)
      measurements.push(...auditCoupling(plants.base.A, solution.coupling, solution));
    checks.push(...measurements.map((measurement) => toCheck(scenario.name, side, measurement)));
    values[side] = audit.value;
    found[side] = audit.sensitivities;
  }

  const gradients = plants.pullBack(systemSensitivities(solution, found));
  if (gradients.status === 'failed') {
    const failed = unusable(model, point, gradients.message);
    return { ...failed, checks: [...checks, ...failed.checks] };
  }
  return { ...values, gradient: gradients.gradient, sensorGradient: gradients.sensorGradient, checks };
}
