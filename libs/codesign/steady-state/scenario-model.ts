// A scenario's plants together: the base plant, and the vertices of each half.
import type { SteadyStateProblem, SteadyStateScenario } from '#problem';

import type { DesignPoint, InnerFailure } from '../inner/inner-problem.js';
import { measured, poseHalf, unmeasured } from './control-form.js';
import { located } from './failures.js';
import type { HalfProblem, Side } from './half.types.js';
import {
  addSensitivities,
  type EvaluatedPlant,
  PlantModel,
  type System,
  type SystemSensitivities,
} from './plant-model.js';
import { type HalfLevels, SIDES } from './solution.types.js';

/** For each half, sensitivities to its measured base plant and then to its vertices. */
export type ScenarioSensitivities = Readonly<Record<Side, readonly SystemSensitivities[]>>;

export interface Gradients {
  readonly status: 'differentiated';
  readonly gradient: Float64Array;
  readonly sensorGradient: Float64Array;
}

/** A scenario at one design. It is valid until its model is evaluated again. */
export class EvaluatedScenario {
  readonly status = 'evaluated';
  /** As measured by the fitted sensors. */
  readonly base: System;
  readonly vertices: Readonly<Record<Side, System[]>>;

  constructor(
    readonly scenario: SteadyStateScenario,
    private readonly point: DesignPoint,
    readonly basePlant: EvaluatedPlant,
    private readonly vertexPlants: Readonly<Record<Side, EvaluatedPlant[]>>,
  ) {
    const measure = ({ system }: EvaluatedPlant): System => measured(system, point);
    this.base = measure(basePlant);
    this.vertices = {
      control: vertexPlants.control.map(measure),
      estimation: vertexPlants.estimation.map(measure),
    };
  }

  /** The scenario must have that half. */
  pose(side: Side, levels: HalfLevels): HalfProblem {
    return poseHalf(side, this.scenario[side]!, levels, [this.base, ...this.vertices[side]], this.point);
  }

  /** One reverse sweep for each plant, whatever the number of parameters. */
  pullBack(sensitivities: ScenarioSensitivities): Gradients | InnerFailure {
    const gradient = new Float64Array(this.point.design.length);
    const sensorGradient = new Float64Array(this.point.sensorGains?.length ?? 0);
    const sweeps = [
      {
        plant: this.basePlant,
        seeds: addSensitivities(sensitivities.control[0] ?? {}, sensitivities.estimation[0] ?? {}),
      },
      ...SIDES.flatMap((side) =>
        this.vertexPlants[side].map((plant, k) => ({ plant, seeds: sensitivities[side][k + 1] })),
      ),
    ];
    for (const sweep of sweeps) {
      const { seeds, byGains } = unmeasured(sweep.seeds, sweep.plant.system, this.point);
      const byDesign = sweep.plant.pullBack(seeds);
      if ('status' in byDesign) return byDesign;
      byDesign.forEach((slope, i) => (gradient[i] += slope));
      byGains.forEach((slope, i) => (sensorGradient[i] += slope));
    }
    return { status: 'differentiated', gradient, sensorGradient };
  }
}

export class ScenarioModel {
  private readonly base: PlantModel;
  private readonly vertices: Record<Side, PlantModel[]>;

  constructor(
    readonly problem: SteadyStateProblem,
    readonly scenario: SteadyStateScenario,
  ) {
    const verticesOf = (side: Side): PlantModel[] =>
      scenario[side]?.vertices.map((vertex) => new PlantModel(problem, vertex)) ?? [];
    this.base = new PlantModel(problem, scenario.model);
    this.vertices = { control: verticesOf('control'), estimation: verticesOf('estimation') };
  }

  /** How messages name the scenario; null if it is the only one. */
  get label(): string | null {
    return this.problem.scenarios.length > 1 ? `Scenario "${this.scenario.name}"` : null;
  }

  evaluate(point: DesignPoint): EvaluatedScenario | InnerFailure {
    const base = this.base.evaluate(point.design);
    if (base.status === 'failed') return base;
    const vertices: Record<Side, EvaluatedPlant[]> = { control: [], estimation: [] };
    for (const side of SIDES) {
      for (const [k, model] of this.vertices[side].entries()) {
        const vertex = model.evaluate(point.design);
        if (vertex.status === 'failed') return located(`Vertex ${k + 1} of inner.${side}`, vertex);
        vertices[side].push(vertex);
      }
    }
    return new EvaluatedScenario(this.scenario, point, base, vertices);
  }
}
