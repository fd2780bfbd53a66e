import { compileProblem, type CompiledProblem } from '#problem';
import { innerProblemOf } from '../../libs/codesign/inner/inner-kinds.js';
import type { InnerSuccess } from '../../libs/codesign/inner/inner-problem.js';
import type { HalfProblem, Side } from '../../libs/codesign/steady-state/half.types.js';
import type { SteadyStateLevels } from '../../libs/codesign/steady-state/index.js';
import { ScenarioModel } from '../../libs/codesign/steady-state/scenario-model.js';
import type { Document } from './documents.js';

const interrupt = (): void => {};

export function compiled(document: Document): CompiledProblem {
  const outcome = compileProblem(document);
  if (outcome.status !== 'compiled') throw new Error(JSON.stringify(outcome.faults));
  return outcome.problem;
}

export function valueOf({ control, estimation }: InnerSuccess<unknown>): number {
  return control + estimation;
}

/** A document's inner problem, ready to be solved as the search solves it. */
export class Subject {
  readonly problem: CompiledProblem;
  readonly at: Float64Array;
  private readonly levels: unknown;

  constructor(document: Document) {
    this.problem = compiled(document);
    this.at = this.problem.parameters.at;
    const calibration = innerProblemOf(this.problem).calibrate(interrupt);
    if (calibration.status === 'failed') throw new Error(calibration.message);
    this.levels = calibration.levels;
  }

  /** Everything from the design to the value and its gradient. */
  solve(design = this.at, warmStart?: unknown): InnerSuccess<unknown> {
    const request = { point: { design }, levels: this.levels, interrupt, warmStart, explain: true };
    const outcome = innerProblemOf(this.problem).solve(request);
    if (outcome.status === 'failed') throw new Error(outcome.message);
    return outcome;
  }

  /** The matrices of one steady-state half, for a peer. */
  half(side: Side, design = this.at): HalfProblem {
    const { problem } = this;
    if (problem.kind !== 'steady-state') throw new Error('Only a steady-state problem has halves.');
    const plants = new ScenarioModel(problem, problem.scenarios[0]).evaluate({ design });
    if (plants.status === 'failed') throw new Error(plants.message);
    return plants.pose(side, (this.levels as SteadyStateLevels)[0][side]!);
  }
}
