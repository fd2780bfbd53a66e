import type { Duals } from '#contract';
import type { CompiledProblem } from '#problem';

import { INNER_KINDS } from '../inner/inner-kinds.js';
import type { DesignPoint } from '../inner/inner-problem.js';
import { pack, unpack } from './record.js';

/** An iterate's primal and dual solution, with the point that it belongs to. */
export interface StoredDuals {
  readonly kind: CompiledProblem['kind'];
  readonly point: DesignPoint;
  readonly solution: unknown;
}

export function packDuals(
  { kind }: CompiledProblem,
  { point, solution }: Omit<StoredDuals, 'kind'>,
): Uint8Array {
  return pack<StoredDuals>({ kind, point, solution });
}

export function expandDuals(record: Uint8Array): Duals {
  const { kind, solution } = unpack<StoredDuals>(record);
  return { scenarios: INNER_KINDS[kind].expandDuals(solution) };
}
