import { pow } from '#linalg';
import type { CompiledProblem } from '#problem';

const MOST_BATCHES = 64;
const BATCH_MICROSECONDS = 1e6;
/** A nonlinear plan takes about this many passes over its horizon at each step of a simulation. */
const NONLINEAR_PASSES = 4;

/** A rough cost of one step of one loop. It reads the document alone, so every worker splits a job alike. */
function stepMicroseconds(problem: CompiledProblem): number {
  const [n, m] = [problem.states.names.length, problem.inputs.names.length];
  const plant = 3 + 0.01 * (n + m + problem.outputCount) ** 2;
  if (problem.kind === 'steady-state') return plant;
  const { horizon, linearization } = problem;
  const pass = horizon * (5 + 0.002 * pow(n + m, 3)) + 0.0003 * pow(horizon * m, 3);
  return plant + pass * (linearization === 'trajectory' ? NONLINEAR_PASSES : 1);
}

/** Splits a validation's runs into ranges of about a second of work each. */
export function planBatches(problem: CompiledProblem): { first: number; count: number }[] {
  if (!problem.validation) return [];
  const { trajectories, steps } = problem.validation;
  const work = 2 * trajectories * steps * problem.scenarios.length * stepMicroseconds(problem);
  const batches = Math.min(MOST_BATCHES, trajectories, Math.ceil(work / BATCH_MICROSECONDS));
  const edge = (batch: number): number => Math.floor((batch * trajectories) / batches);
  return Array.from({ length: batches }, (_, batch) => ({
    first: edge(batch),
    count: edge(batch + 1) - edge(batch),
  }));
}
