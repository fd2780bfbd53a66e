import type { DocumentSummary, ParameterRange } from '#contract';

import type { CompiledProblem, Parameters } from '../problem.types.js';
import { problemHash } from './problem-hash.js';

/** Each parameter's box as JSON, where null is no bound. */
export function parameterRanges({ blocks, nominal, min, max }: Parameters): ParameterRange[] {
  return blocks.map(({ name, offset, size }) => {
    const entries = (values: Float64Array): number[] => Array.from(values.subarray(offset, offset + size));
    const bounds = (values: Float64Array): (number | null)[] =>
      entries(values).map((bound) => (Number.isFinite(bound) ? bound : null));
    return { name, size, nominal: entries(nominal), min: bounds(min), max: bounds(max) };
  });
}

/** What checking a document tells its author. */
export function summarize(problem: CompiledProblem): DocumentSummary {
  const { control, estimation } =
    problem.kind === 'steady-state' ? problem.scenarios[0] : { control: null, estimation: null };
  return {
    valid: true,
    task: problem.task,
    kind: problem.kind,
    problemHash: problemHash(problem.resolved),
    sizes: {
      parameters: problem.parameters.names.length,
      states: problem.states.names.length,
      inputs: problem.inputs.names.length,
      outputs: problem.outputCount,
      scenarios: problem.scenarios.length,
    },
    routes: {
      ...(control && { control: control.route }),
      ...(estimation && { estimation: estimation.route }),
    },
    parameters: parameterRanges(problem.parameters),
    warnings: [...problem.warnings],
  };
}
