// `inner.kind: steady-state`: the weighted mean, over the scenarios, of a control half and an estimation half.
import type { SteadyStateProblem } from '#problem';

import type {
  DesignPoint,
  InnerAudit,
  InnerFailure,
  InnerKind,
  InnerProblem,
  InnerReport,
  InnerSuccess,
  InnerValue,
  Interrupt,
  SolveRequest,
} from '../inner/inner-problem.js';
import { auditScenario } from './audit-scenario.js';
import { calibrateHalf } from './calibration.js';
import { expandDuals } from './duals.js';
import { failure, located } from './failures.js';
import type { Side } from './half.types.js';
import { reportScenario } from './report-scenario.js';
import { ScenarioModel } from './scenario-model.js';
import {
  type HalfLevels,
  SIDES,
  type SteadyStateLevels,
  type SteadyStateSolution,
} from './solution.types.js';
import { type SolvedScenario, solveScenario } from './solve-scenario.js';

class SteadyState implements InnerProblem<SteadyStateSolution, SteadyStateLevels> {
  private readonly models: ScenarioModel[];

  constructor(problem: SteadyStateProblem) {
    this.models = problem.scenarios.map((scenario) => new ScenarioModel(problem, scenario));
  }

  calibrate(interrupt: Interrupt): { status: 'solved'; levels: SteadyStateLevels } | InnerFailure {
    const levels = [];
    for (const model of this.models) {
      const halves: Record<Side, HalfLevels | null> = { control: null, estimation: null };
      for (const side of SIDES) {
        const half = model.scenario[side];
        const outcome = half && calibrateHalf(model, side, half, interrupt);
        if (outcome?.status === 'failed') return located(model.label, outcome);
        halves[side] = outcome && outcome.levels;
      }
      levels.push(halves);
    }
    return { status: 'solved', levels };
  }

  solve(
    request: SolveRequest<SteadyStateSolution, SteadyStateLevels>,
  ): InnerSuccess<SteadyStateSolution> | InnerFailure {
    const solved: SolvedScenario[] = [];
    for (const [k, model] of this.models.entries()) {
      const outcome = solveScenario(model, {
        ...request,
        levels: request.levels[k],
        warmStart: request.warmStart?.scenarios[k],
        sameDesign: request.sameDesign?.scenarios[k],
      });
      if (outcome.status === 'failed') return located(model.label, outcome);
      solved.push(outcome);
    }
    const value = this.combine(solved);
    const total = value.control + value.estimation;
    if (![total, ...value.gradient, ...value.sensorGradient].every(Number.isFinite)) {
      return failure(
        'not-finite',
        'The cost or its gradient overflows at this design. Scale the weights or the noise down.',
      );
    }
    const scenarios = solved.map(({ solution }) => solution);
    const error = this.mean(
      scenarios.map((halves) =>
        SIDES.reduce(
          (sum, side) => sum + (halves[side] ? halves[side].accuracy * halves[side].solution.value : 0),
          0,
        ),
      ),
    );
    const exact = scenarios.every((halves) =>
      SIDES.every((side) => halves[side]?.gradientKind !== 'subgradient'),
    );
    return {
      status: 'solved',
      ...value,
      gradientKind: exact ? 'exact' : 'subgradient',
      accuracy: Math.max(Number.EPSILON, error / total || 0),
      solution: { scenarios, sensorGains: request.point.sensorGains?.slice() ?? null },
    };
  }

  report(point: DesignPoint, solution: SteadyStateSolution): InnerReport {
    const reports = this.models.map((model, k) => reportScenario(model, point, solution.scenarios[k]));
    return {
      scenarios: reports.map(({ row }) => row),
      warnings: reports.flatMap(({ warnings }) => warnings),
      estimationError: this.mean(
        reports.map(({ row }) => row.closedLoop?.estimationError ?? row.cost.estimation),
      ),
    };
  }

  audit(point: DesignPoint, solution: SteadyStateSolution): InnerAudit {
    const audits = this.models.map((model, k) => auditScenario(model, point, solution.scenarios[k]));
    return { ...this.combine(audits), checks: audits.flatMap(({ checks }) => checks) };
  }

  private mean(values: number[]): number {
    return values.reduce((sum, value, k) => sum + this.models[k].scenario.weight * value, 0);
  }

  private combine(values: InnerValue[]): InnerValue {
    const meanOf = (name: 'gradient' | 'sensorGradient'): Float64Array =>
      values[0][name].map((_, i) => this.mean(values.map((value) => value[name][i])));
    return {
      control: this.mean(values.map(({ control }) => control)),
      estimation: this.mean(values.map(({ estimation }) => estimation)),
      gradient: meanOf('gradient'),
      sensorGradient: meanOf('sensorGradient'),
    };
  }
}

export const steadyState: InnerKind<SteadyStateProblem, SteadyStateSolution, SteadyStateLevels> = {
  create: (problem) => new SteadyState(problem),
  expandDuals,
};
