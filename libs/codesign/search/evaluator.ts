import type { Cost } from '#contract';
import type { CompiledProblem } from '#problem';
import type { Sample } from '#solvers/bfgs';

import { innerProblemOf } from '../inner/inner-kinds.js';
import type {
  DesignPoint,
  InnerFailure,
  InnerValue,
  Interrupt,
  SolveRequest,
} from '../inner/inner-problem.js';
import { type DesignCost, designCostAt, undefinedConstraint } from './design-terms.js';

export interface Solved {
  readonly point: DesignPoint;
  readonly cost: Cost;
  readonly gradientKind: 'exact' | 'subgradient';
  readonly solution: unknown;
}

/** The total cost as the search sees it. Its variables are the design, followed by any sensor gains. */
export type Evaluation = Sample<Solved>;

export type EvaluationRequest = Omit<SolveRequest<unknown, unknown>, 'interrupt'>;

export function sumCost(design: number, { control, estimation }: Pick<Cost, 'control' | 'estimation'>): Cost {
  const inner = control + estimation;
  return { total: design + inner, design, inner, control, estimation };
}

export function sumGradients(designCost: DesignCost, inner: InnerValue): Float64Array {
  return Float64Array.from([
    ...designCost.gradient.map((entry, i) => entry + inner.gradient[i]),
    ...designCost.sensorGradient.map((entry, i) => entry + inner.sensorGradient[i]),
  ]);
}

export function isFailure(outcome: object): outcome is InnerFailure {
  return 'status' in outcome && outcome.status === 'failed';
}

/** Gives the total cost of designs, and counts the inner solves that this takes. */
export class Evaluator {
  constructor(
    readonly problem: CompiledProblem,
    readonly interrupt: Interrupt,
    public evaluations = 0,
  ) {}

  calibrate(): { readonly levels: unknown } | InnerFailure {
    return innerProblemOf(this.problem).calibrate(this.interrupt);
  }

  evaluate(request: EvaluationRequest): Evaluation | InnerFailure {
    this.interrupt();
    const { point } = request;
    const designCost = undefinedConstraint(this.problem, point.design) ?? designCostAt(this.problem, point);
    if (isFailure(designCost)) return designCost;
    this.evaluations++;
    const inner = innerProblemOf(this.problem).solve({ ...request, interrupt: this.interrupt });
    if (isFailure(inner)) return inner;

    const cost = sumCost(designCost.value, inner);
    const gradient = sumGradients(designCost, inner);
    if (!Number.isFinite(cost.total) || !gradient.every(Number.isFinite)) {
      const message =
        'The cost or its gradient overflows. Express the weights and the noise in smaller units.';
      return { status: 'failed', code: 'not-finite', message };
    }
    const magnitude = Math.abs(cost.design) + Math.abs(cost.inner);
    return {
      x: Float64Array.from([...point.design, ...(point.sensorGains ?? [])]),
      value: cost.total,
      gradient,
      magnitude,
      accuracy: magnitude > 0 ? (inner.accuracy * Math.abs(cost.inner)) / magnitude : 0,
      detail: { point, cost, gradientKind: inner.gradientKind, solution: inner.solution },
    };
  }
}
