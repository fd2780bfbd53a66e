import { MatrixTape } from '../../plant/matrix-tape.js';
import type { PlanData } from './design-data.js';
import { pick, type PlanModel, type StepExpressions } from './plan-model.js';

/** The step's expressions, compiled for the fitted sensors. Inputs are the constants, the state and the input. */
export class StepTapes {
  readonly step: MatrixTape<keyof StepExpressions>;
  /** Whoever last ran `step`. Anyone else must run it again before a reverse sweep. */
  holder: object | null = null;
  private tangentTape?: MatrixTape<'F' | 'H' | 'dNext' | 'dF' | 'dH'>;

  constructor(
    readonly model: PlanModel,
    readonly sensors: readonly number[],
    readonly data: PlanData,
  ) {
    const { problem, constants, step } = model;
    this.step = new MatrixTape([constants.variables, problem.states.variables, problem.inputs.variables], {
      ...step,
      outputs: pick(step.outputs, sensors),
      H: pick(step.H, sensors),
    });
  }

  /** Takes in the constants of a new design. */
  load(): void {
    this.step.inputs[0].set(this.data.constants.data);
    this.tangentTape?.inputs[0].set(this.data.constants.data);
    this.holder = null;
  }

  /** It has two more inputs: the directions of the state and of the input. */
  get tangent(): MatrixTape<'F' | 'H' | 'dNext' | 'dF' | 'dH'> {
    if (!this.tangentTape) {
      const { problem, constants, step, tangent } = this.model;
      this.tangentTape = new MatrixTape(
        [constants.variables, problem.states.variables, problem.inputs.variables, tangent.dx, tangent.du],
        {
          F: step.F,
          H: pick(step.H, this.sensors),
          dNext: tangent.next,
          dF: tangent.F,
          dH: pick(tangent.H, this.sensors),
        },
      );
      this.tangentTape.inputs[0].set(this.data.constants.data);
    }
    return this.tangentTape;
  }
}
