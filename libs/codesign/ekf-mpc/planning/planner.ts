import { type Matrix, pow, rowViews } from '#linalg';
import { type SqpOptions, type SqpSolution, SqpSolver } from '#solvers/sqp';

import { describeSpuriousGrowth } from '../../discretization/index.js';
import type { DesignPoint } from '../../inner/inner-problem.js';
import { DesignData } from '../model/design-data.js';
import { estimateGrowth } from '../model/growth.js';
import type { PlanModel } from '../model/plan-model.js';
import { StepTapes } from '../model/step-tapes.js';
import { faultOf, PlanFault } from '../plan-fault.js';
import type { Guess } from '../plan.types.js';
import { SETTINGS } from '../settings.js';
import { regulatorGains } from './feedback.js';
import { Horizon } from './horizon.js';
import { PlanProgram } from './plan-program.js';
import { PositiveCovariance } from './positive-covariance.js';
import { StagewiseCurvature } from './stagewise-curvature.js';

/** `estimateGrowth` may fall short of the true growth by about this factor. */
const ESTIMATE_SLACK = 30;

/** From this horizon and this many planned inputs on, a Riccati recursion is quicker than a dense factorisation. */
const STAGEWISE = { horizon: 24, inputs: 100 };
/** A stagewise search slows down as it learns, so a longer one than this is dense. */
const STAGEWISE_ITERATIONS = 40;

interface Formulation {
  readonly program: PlanProgram;
  readonly stagewise: SqpSolver | null;
  dense?: SqpSolver;
}

/** The memory in which one scenario is planned, for one set of sensors and one design after another. */
export class Planner {
  readonly data: DesignData;
  readonly horizon: Horizon;
  readonly positivity: PositiveCovariance | null;
  /** Whether the loaded design needs feedback to be planned accurately. */
  isUnstable = false;
  /** Without feedback, and with it. */
  private readonly formulations: Formulation[] = [];

  constructor(
    readonly model: PlanModel,
    readonly sensors: readonly number[],
  ) {
    const { enforcePositiveCovariance, linearization } = model.problem;
    this.data = new DesignData(model, sensors);
    this.horizon = new Horizon(new StepTapes(model, sensors, this.data.values));
    this.positivity =
      enforcePositiveCovariance && linearization !== 'trajectory'
        ? new PositiveCovariance(this.horizon)
        : null;
  }

  /** Takes in a design, and begins at its prior. */
  load(point: DesignPoint): void {
    const { data, horizon, model } = this;
    data.load(point);
    horizon.tapes.load();
    horizon.begin({ mean: data.values.mean.data, covariance: data.values.covariance });
    let growth = 0;
    // If the first step has no value under this input, a plan may still find one under which it has.
    faultOf(() => {
      this.firstJacobian();
      growth = estimateGrowth(horizon.tapes.step.values.F, horizon.length);
    });
    this.isUnstable = model.m > 0 && growth > SETTINGS.unstableGrowth;
    if (growth * ESTIMATE_SLACK < SETTINGS.spuriousGrowth.failure) return;
    const divergence = this.describeDivergence(SETTINGS.spuriousGrowth.failure);
    if (divergence) throw new PlanFault('numerical', divergence);
  }

  /** Says so if the integrator makes a mode outgrow the true one by more than `limit` over the horizon. */
  describeDivergence(limit: number): string | null {
    const { problem, scenario, plant } = this.model;
    const { discretization, horizon } = problem;
    if (discretization === null || plant.exact) return null;
    const integrator = { discretization, dt: scenario.model.dt!, substeps: plant.substeps };
    let description: string | null = null;
    faultOf(() => {
      description = describeSpuriousGrowth(this.data.continuous().A, integrator, pow(limit, 1 / horizon));
    });
    return description;
  }

  /** The regulator's gains along a plan, or without one for the step at the first state. */
  gains(along?: Guess): Matrix[] {
    const { horizon, data } = this;
    if (!along || this.model.problem.linearization !== 'trajectory') {
      return regulatorGains(new Array<Matrix>(horizon.length).fill(this.firstJacobian()), data.values);
    }
    const means = rowViews(along.means);
    const jacobians = rowViews(along.inputs).map((input, k) => {
      horizon.model.advance(k, { ...horizon.states[k], mean: means[k] }, input, horizon.states[k + 1], false);
      return horizon.model.jacobian(k);
    });
    return regulatorGains(jacobians, data.values);
  }

  /** Poses the problem from the state at which the horizon begins. */
  pose(withFeedback: boolean, along?: Guess): PlanProgram {
    const { horizon, formulations } = this;
    const index = Number(withFeedback);
    if (!formulations[index]) {
      const program = new PlanProgram(horizon, withFeedback);
      const isLong = horizon.length >= STAGEWISE.horizon && program.firstRow >= STAGEWISE.inputs;
      const stagewise =
        isLong && program.rows.length === 0 && !this.positivity
          ? new SqpSolver(program, new StagewiseCurvature(horizon, program.curvatures))
          : null;
      formulations[index] = { program, stagewise };
    }
    const { program } = formulations[index];
    horizon.feedback = withFeedback ? this.gains(along) : null;
    program.setBounds(this.data.bounds);
    program.fault = null;
    return program;
  }

  /** The next call overwrites the result. */
  optimize(
    program: PlanProgram,
    start: Float64Array,
    options: Omit<SqpOptions, 'interrupt' | 'solveStep'>,
  ): SqpSolution {
    const formulation = this.formulations[Number(program.hasFeedback)];
    const all = {
      activeSet: options.activeSet,
      tolerance: options.tolerance,
      maxIterations: options.maxIterations,
      soften: options.soften,
      interrupt: this.horizon.interrupt,
      solveStep: this.positivity?.solveStep,
    };
    const quick =
      options.maxIterations <= STAGEWISE_ITERATIONS ? formulation.stagewise?.solve(start, all) : undefined;
    if (quick && quick.status !== 'stalled') return quick;
    return (formulation.dense ??= new SqpSolver(program)).solve(quick?.x ?? start, all);
  }

  /** `[F B]` at the first state, under the first reference input. */
  private firstJacobian(): Matrix {
    const { horizon, data, model } = this;
    const [first, second] = horizon.states;
    horizon.model.advance(
      0,
      first,
      data.bounds.saturate(data.values.inputReference.data.slice(0, model.m)),
      second,
      false,
    );
    return horizon.model.jacobian(0);
  }
}
