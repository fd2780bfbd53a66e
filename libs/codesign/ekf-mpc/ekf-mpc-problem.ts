import { addTo } from '#linalg';
import type { EkfMpcProblem } from '#problem';

import type {
  DesignPoint,
  InnerAudit,
  InnerFailure,
  InnerProblem,
  InnerReport,
  InnerSuccess,
  InnerValue,
  Interrupt,
  SolveRequest,
} from '../inner/inner-problem.js';
import { auditPlan, check, type PlanAudit } from './audit.js';
import { fittedSensors } from '../plant/sensors.js';
import { PlanModel } from './model/plan-model.js';
import { faultOf } from './plan-fault.js';
import type { EkfMpcSolution } from './plan.types.js';
import { costError } from './planning/optimality.js';
import { Planner } from './planning/planner.js';
import { reportPlan } from './report.js';
import { type SolvedPlan, solvePlan } from './solve-plan.js';

/** The relative rounding error of a plan's cost. */
const ROUNDING = 1e-13;

/** The eKF-MPC inner problem: one plan for each scenario, and their weighted mean. */
export class EkfMpcInnerProblem implements InnerProblem<EkfMpcSolution, null> {
  /** Each is kept for as long as the same sensors are asked for. */
  private readonly planners: Planner[] = [];

  constructor(private readonly problem: EkfMpcProblem) {}

  calibrate(): { status: 'solved'; levels: null } {
    return { status: 'solved', levels: null };
  }

  solve({
    point,
    interrupt,
    warmStart,
  }: SolveRequest<EkfMpcSolution, null>): InnerSuccess<EkfMpcSolution> | InnerFailure {
    const solved: SolvedPlan[] = [];
    for (const index of this.problem.scenarios.keys()) {
      interrupt();
      const fault = faultOf(() =>
        solved.push(solvePlan(this.load(index, point, interrupt), warmStart?.plans[index])),
      );
      if (fault)
        return { status: 'failed', code: fault.code, message: this.inScenario(index, fault.message) };
    }
    const plans = solved.map(({ plan }) => plan);
    const errors = plans.map(({ residuals }) => costError(residuals));
    return {
      status: 'solved',
      ...this.mean(
        point,
        solved.map(({ plan: { control, estimation }, gradient }) => ({ control, estimation, gradient })),
      ),
      gradientKind: solved.every(({ isRegular }) => isRegular) ? 'exact' : 'subgradient',
      accuracy: ROUNDING + Math.max(...errors),
      solution: { plans },
    };
  }

  report(point: DesignPoint, { plans }: EkfMpcSolution): InnerReport {
    const reports = plans.map((plan, index) => reportPlan(this.load(index, point), plan));
    return {
      scenarios: reports.map(({ scenario }) => scenario),
      warnings: reports.flatMap(({ warnings }, index) =>
        warnings.map((warning) => ({ ...warning, message: this.inScenario(index, warning.message) })),
      ),
      estimationError: this.problem.scenarios.reduce(
        (sum, { weight }, i) => sum + weight * plans[i].estimation,
        0,
      ),
    };
  }

  audit(point: DesignPoint, { plans }: EkfMpcSolution): InnerAudit {
    const audits = this.problem.scenarios.map(({ name }, index): PlanAudit => {
      let audit: PlanAudit | undefined;
      const fault = faultOf(() => (audit = auditPlan(this.load(index, point), plans[index])));
      if (!fault) return audit!;
      const gradient = {
        design: point.design.map(() => NaN),
        gains: (point.sensorGains ?? point.design).map(() => NaN),
      };
      return {
        control: NaN,
        estimation: NaN,
        gradient,
        checks: [check(name, 'dynamics', NaN, 0, fault.message)],
      };
    });
    return { ...this.mean(point, audits), checks: audits.flatMap(({ checks }) => checks) };
  }

  private load(index: number, point: DesignPoint, interrupt?: Interrupt): Planner {
    const { problem, planners } = this;
    const sensors = fittedSensors(problem, point);
    if (planners[index]?.sensors.join() !== sensors.join()) {
      planners[index] = new Planner(PlanModel.of(problem, problem.scenarios[index]), sensors);
    }
    planners[index].horizon.interrupt = interrupt;
    planners[index].load(point);
    return planners[index];
  }

  private mean(point: DesignPoint, values: Omit<PlanAudit, 'checks'>[]): InnerValue {
    const gradient = new Float64Array(point.design.length);
    const sensorGradient = new Float64Array(point.sensorGains?.length ?? 0);
    let [control, estimation] = [0, 0];
    this.problem.scenarios.forEach(({ weight }, index) => {
      const value = values[index];
      control += weight * value.control;
      estimation += weight * value.estimation;
      addTo(gradient, value.gradient.design, weight);
      addTo(sensorGradient, value.gradient.gains, weight);
    });
    return { control, estimation, gradient, sensorGradient };
  }

  private inScenario(index: number, message: string): string {
    const { scenarios } = this.problem;
    return scenarios.length > 1
      ? `In scenario ${JSON.stringify(scenarios[index].name)}: ${message}`
      : message;
  }
}
