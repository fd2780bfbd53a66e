import { inScratch } from '#linalg';

import type { InnerFailure, InnerValue, SolveRequest } from '../inner/inner-problem.js';
import { explainFailure } from './diagnosis.js';
import type { Sensitivities, Side } from './half.types.js';
import { coupleHalves, priceByRegulator } from './loop-objective.js';
import { routes } from './routes.js';
import type { ScenarioModel } from './scenario-model.js';
import { systemSensitivities } from './sensitivities.js';
import {
  type HalfLevels,
  type LoopCoupling,
  type PerSide,
  type ScenarioSolution,
  SIDES,
  type SolvedHalf,
} from './solution.types.js';

export interface SolvedScenario extends InnerValue {
  readonly status: 'solved';
  readonly solution: ScenarioSolution;
}

export function solveScenario(
  model: ScenarioModel,
  request: SolveRequest<ScenarioSolution, PerSide<HalfLevels>>,
): SolvedScenario | InnerFailure {
  const { interrupt, explain, warmStart, sameDesign } = request;
  const plants = model.evaluate(request.point);
  if (plants.status === 'failed') return plants;
  const halves: Record<Side, SolvedHalf | null> = { control: null, estimation: null };
  const found: Record<Side, readonly Sensitivities[]> = { control: [], estimation: [] };
  let coupling: LoopCoupling | null = null;

  for (const side of SIDES) {
    const route = model.scenario[side]?.route;
    const levels = request.levels[side];
    if (!route || !levels) continue;
    if (side === 'control' && sameDesign?.control) {
      halves.control = sameDesign.control;
      found.control = routes[route].expand(sameDesign.control.solution).sensitivities;
      continue;
    }
    const regulator = model.problem.objective === 'closed-loop' ? halves.control : null;
    const posed = plants.pose(side, levels);
    const problem = regulator ? priceByRegulator(posed, plants.base, regulator) : posed;
    const outcome = inScratch(() =>
      routes[route].solve(problem, { interrupt, explain, warmStart: warmStart?.[side]?.solution }),
    );
    if (outcome.status === 'failed')
      return explain ? explainFailure(outcome, problem, model.problem, interrupt) : outcome;
    const { gradientKind, accuracy, solution } = outcome;
    halves[side] = { route, levels, gradientKind, accuracy, solution };
    found[side] = outcome.sensitivities;
    if (regulator) coupling = coupleHalves(plants.base.A, problem.plants[0], halves, interrupt);
  }

  const solution = { name: model.scenario.name, ...halves, coupling };
  const gradients = plants.pullBack(systemSensitivities(solution, found));
  if (gradients.status === 'failed') return gradients;
  const [control, estimation] = SIDES.map((side) => halves[side]?.solution.value ?? 0);
  return { ...gradients, status: 'solved', control, estimation, solution };
}
