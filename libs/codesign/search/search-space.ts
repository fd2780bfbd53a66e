import { fromFunction, pow } from '#linalg';
import type { CompiledProblem } from '#problem';
import type { Box, Region } from '#solvers/bfgs';

import type { DesignPoint } from '../inner/inner-problem.js';
import { randomStream } from '../random.js';
import { designRegion } from './design-terms.js';

/**
 * The sensors of one search: `all`, the listed outputs, or `relaxed`, where each output has a gain in [0, 1]
 * that is searched for along with the parameters.
 */
export type SensorChoice = 'all' | 'relaxed' | readonly number[];

export function toPoint(problem: CompiledProblem, sensors: SensorChoice, x: Float64Array): DesignPoint {
  if (sensors === 'all') return { design: x };
  if (sensors !== 'relaxed') return { design: x, sensors };
  const size = problem.parameters.at.length;
  return { design: x.slice(0, size), sensorGains: x.slice(size) };
}

/** A design as a point of the search, with every gain at 1. */
export function fromDesign(
  problem: CompiledProblem,
  sensors: SensorChoice,
  design: Float64Array,
): Float64Array {
  return sensors === 'relaxed' ? append(design, problem.outputCount, 1) : design;
}

function append(vector: Float64Array, count: number, value: number): Float64Array {
  return Float64Array.from([...vector, ...new Array<number>(count).fill(value)]);
}

export function searchRegion(problem: CompiledProblem, sensors: SensorChoice): Region {
  const design = designRegion(problem);
  if (sensors !== 'relaxed') return design;
  const { outputCount } = problem;
  const size = design.lower.length;
  const atMost = problem.sensors?.atMost ?? outputCount;
  // `atMost` relaxes to one more row, on the sum of the gains.
  const budgetRows = atMost < outputCount ? 1 : 0;
  return {
    lower: append(design.lower, outputCount, 0),
    upper: append(design.upper, outputCount, 1),
    constraints: {
      equality: [...design.constraints.equality, ...new Array<boolean>(budgetRows).fill(false)],
      linearize(x) {
        const own = design.constraints.linearize(x.subarray(0, size));
        if (!own) return null;
        const excess = x.subarray(size).reduce((sum, gain) => sum + gain, -atMost);
        const rows = own.values.length;
        return {
          values: append(own.values, budgetRows, excess),
          jacobian: fromFunction(rows + budgetRows, x.length, (row, i) => {
            if (row === rows) return Number(i >= size);
            return i < size ? own.jacobian.data[row * size + i] : 0;
          }),
        };
      },
    },
  };
}

/** As a share of the box: too little to change a cost, even under a square root. */
const JUST_INSIDE = 1e-14;

/**
 * `x` with each entry that lies on a bound of zero moved just inside, or null if none does. A model in 1/p or
 * sqrt(p) has no value or slope there, yet the best design may be to leave that part out.
 */
export function offZeroBounds({ lower, upper }: Box, x: Float64Array): Float64Array | null {
  const moved = x.map((entry, i) =>
    entry === 0 && lower[i] * upper[i] === 0 ? JUST_INSIDE * (lower[i] + upper[i]) : entry,
  );
  return moved.some((entry, i) => entry !== x[i]) ? moved : null;
}

export function hasFreedom({ lower, upper }: Box): boolean {
  return lower.some((limit, i) => limit < upper[i]);
}

/**
 * The first point of a start, from the seed and the start's index alone. A range of more than three decades
 * is sampled by its logarithm, since a uniform draw would never visit its small end.
 */
export function randomPoint({ lower, upper }: Box, seed: number, index: number): Float64Array {
  const random = randomStream('start', seed, index);
  return lower.map((low, i) => {
    const high = upper[i];
    const ratio = high / low;
    const spansDecades = Number.isFinite(ratio) && ratio > 0 && Math.abs(Math.log10(ratio)) > 3;
    const drawn = spansDecades ? low * pow(ratio, random()) : low + (high - low) * random();
    return Math.min(Math.max(drawn, low), high);
  });
}
