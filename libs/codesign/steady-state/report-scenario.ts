import type { HalfResult, LoopFigures, Warning } from '#contract';
import { type Complex, eigenvalues, toRows } from '#linalg';

import type { DesignPoint, ScenarioReport } from '../inner/inner-problem.js';
import { errorDynamics, loopFigures, stateDynamics, vertexRadius } from './closed-loop.js';
import { gainOf } from './control-form.js';
import type { Side } from './half.types.js';
import type { System } from './plant-model.js';
import type { EvaluatedScenario, ScenarioModel } from './scenario-model.js';
import type { ScenarioSolution, SolvedHalf } from './solution.types.js';
import { capWarnings, type NamedLoop, solutionWarnings, stabilityWarnings } from './warnings.js';

function halfResult(side: Side, { route, levels, solution }: SolvedHalf): HalfResult {
  const { gammaSquared, effortCap } = levels;
  return {
    route,
    gain: toRows(gainOf(side, solution.K)),
    ...(gammaSquared !== null && {
      gammaSquared: gammaSquared === 'minimal' ? solution.value : gammaSquared,
    }),
    ...(effortCap !== null && { effortCap }),
  };
}

function isSameSystem(first: System, second: System): boolean {
  return Object.entries(first).every(([name, { data }]) =>
    data.every((entry, i) => entry === second[name as keyof System].data[i]),
  );
}

/** The control half's vertices, and then those of the estimation half that are new. */
function distinctVertices({ vertices: { control, estimation } }: EvaluatedScenario): System[] {
  return [
    ...control,
    ...estimation.filter((vertex) => !control.some((other) => isSameSystem(vertex, other))),
  ];
}

const magnitude = ({ re, im }: Complex): number => Math.hypot(re, im);

function slowestFirst(poles: Complex[]): number[][] {
  return poles
    .toSorted((a, b) => magnitude(b) - magnitude(a) || b.im - a.im)
    .map(({ re, im }) => [re + 0, im + 0]);
}

function figuresOf({ cost, effort, estimationError, spectralRadius }: NamedLoop): LoopFigures {
  return { cost, effort, estimationError, spectralRadius };
}

export function reportScenario(
  model: ScenarioModel,
  point: DesignPoint,
  solution: ScenarioSolution,
): { row: ScenarioReport; warnings: Warning[] } {
  const plants = model.evaluate(point);
  if (plants.status === 'failed') throw new Error(`A solved design no longer evaluates. ${plants.message}`);
  const { base } = plants;
  const { control, estimation } = solution;
  const K = control && control.solution.K;
  const G = estimation && gainOf('estimation', estimation.solution.K);
  const controlPoles = K ? eigenvalues(stateDynamics(base, K)) : [];
  const estimationPoles = G ? eigenvalues(errorDynamics(base, G)) : [];

  const loops: NamedLoop[] = [
    {
      name: 'the real loop',
      ...loopFigures(base, base, { K, G }),
      spectralRadius: Math.max(...[...controlPoles, ...estimationPoles].map(magnitude)),
    },
    ...distinctVertices(plants).map((vertex, k) => ({
      name: `the real loop at vertex ${k + 1}`,
      ...loopFigures(vertex, base, { K, G }),
      spectralRadius: vertexRadius(vertex, base, { K, G }),
    })),
  ];
  const row: ScenarioReport = {
    name: solution.name,
    cost: { control: control?.solution.value ?? 0, estimation: estimation?.solution.value ?? 0 },
    ...(control && { control: halfResult('control', control) }),
    ...(estimation && { estimation: halfResult('estimation', estimation) }),
    closedLoop: {
      ...figuresOf(loops[0]),
      poles: {
        ...(K && { control: slowestFirst(controlPoles) }),
        ...(G && { estimation: slowestFirst(estimationPoles) }),
      },
      ...(loops.length > 1 && { vertices: loops.slice(1).map(figuresOf) }),
    },
  };
  const warnings = [
    ...stabilityWarnings(model.scenario, loops),
    ...capWarnings(model.problem, model.scenario, solution, loops),
    ...solutionWarnings(model.scenario, solution, point),
  ];
  const divergence = plants.basePlant.describeDivergence();
  if (divergence)
    warnings.push({ code: 'unstable-discretization', pointer: '/plant/dt', message: divergence });
  const { label } = model;
  return {
    row,
    warnings: warnings.map((warning) =>
      label ? { ...warning, message: `${label}: ${warning.message}` } : warning,
    ),
  };
}
