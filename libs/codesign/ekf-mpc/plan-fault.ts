import type { ErrorCode } from '#contract';
import { ExpressionError, type Tape } from '#expression';

/** Why a design, or one trial plan, has no value. It never leaves the inner problem or the controller. */
export class PlanFault extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** The fault that `attempt` throws, if any. Whatever else is thrown, an interrupt for one, passes through. */
export function faultOf(attempt: () => void): PlanFault | null {
  try {
    attempt();
    return null;
  } catch (error) {
    if (error instanceof PlanFault) return error;
    if (error instanceof ExpressionError && error.code === 'limit') {
      const advice = 'Euler has the smallest derivatives, and the trajectory model needs the fewest.';
      return new PlanFault(
        'resource-limit',
        `The step's derivatives are too large. ${error.message} ${advice}`,
      );
    }
    throw error;
  }
}

/** For a tape whose last sweep failed. `step` is the plan's, or absent for data that depend on the design. */
export function notFinite(tape: Tape, step?: number): PlanFault {
  return new PlanFault(
    'not-finite',
    step === undefined
      ? `The model has no finite value at this design: ${tape.explain()}. Change that expression, or the parameters' bounds.`
      : `The model leaves its domain at step ${step} of the plan: ${tape.explain()}. Change that expression, the prior or the input bounds, or shorten dt or the horizon.`,
  );
}

export function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}
