import type { Design } from '#contract';
import type { CompiledProblem } from '#problem';

/** A vector as users see it: by parameter, with a number for size 1 and a list otherwise. */
export function byName<Entry = number>(
  problem: CompiledProblem,
  vector: ArrayLike<Entry>,
): Record<string, Entry | Entry[]> {
  // JSON writes -0 as 0, and a result must equal its stored self.
  const entries = Array.from(vector, (entry) => (entry === 0 ? (0 as Entry) : entry));
  return Object.fromEntries(
    problem.parameters.blocks.map(({ name, offset, size }) => [
      name,
      size === 1 ? entries[offset] : entries.slice(offset, offset + size),
    ]),
  );
}

export function toVector(problem: CompiledProblem, design: Design): Float64Array {
  return Float64Array.from(problem.parameters.blocks.flatMap(({ name }) => design[name]));
}

/** Outputs as users count them. */
export function sensorNumbers(outputs: readonly number[]): number[] {
  return outputs.map((output) => output + 1);
}
