// Units for states and inputs that come from the plant alone, so that the user's choice of units drops out.
import { balance, infinityNorm, type Matrix, scaleRowsAndColumns, select } from '#linalg';

export interface ReachedPart {
  /** The states that some chain of nonzero entries leads to from an input, and all the others. */
  readonly reached: number[];
  readonly unreached: number[];
  /** The plant on the reached states, in the new units: no entry of B is above 1, and each state is driven. */
  readonly A: Matrix;
  readonly B: Matrix;
  /** The new units, measured in the old: one for each reached state, and one for each input. */
  readonly stateUnits: Float64Array;
  readonly inputUnits: Float64Array;
}

/** How far the strongest chain from a unit input moves each state. */
function strongestChains(A: Matrix, B: Matrix, inputUnits: Float64Array): Float64Array {
  const n = A.rows;
  // No cycle gains more than this in a step, so dividing by it keeps the chains finite.
  const growth = Math.max(1, infinityNorm(balance(A).balanced));
  const reach = Float64Array.from({ length: n }, (_, i) =>
    inputUnits.reduce((largest, unit, j) => Math.max(largest, Math.abs(B.data[i * B.cols + j]) * unit), 0),
  );
  for (let sweep = 0, changed = true; changed && sweep < n; sweep++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const moved = (Math.abs(A.data[i * n + j]) * reach[j]) / growth;
        if (!(moved > 2 * reach[i])) continue;
        reach[i] = moved;
        changed = true;
      }
    }
  }
  return reach;
}

/** The size at which each input moves some state by its whole unit. */
function fullInputs(B: Matrix, reach: Float64Array): Float64Array {
  return Float64Array.from({ length: B.cols }, (_, j) => {
    const effect = reach.reduce(
      (largest, unit, i) => Math.max(largest, Math.abs(B.data[i * B.cols + j]) / unit || 0),
      0,
    );
    return effect > 0 ? 1 / effect : 1;
  });
}

export function reachedPart(A: Matrix, B: Matrix): ReachedPart {
  const inputUnits = fullInputs(B, strongestChains(A, B, new Float64Array(B.cols).fill(1)));
  const reach = strongestChains(A, B, inputUnits);
  const states = Array.from(reach.keys());
  const reached = states.filter((i) => reach[i] > 0);
  const stateUnits = Float64Array.from(reached, (i) => reach[i]);
  const perUnit = stateUnits.map((unit) => 1 / unit);
  return {
    reached,
    unreached: states.filter((i) => !(reach[i] > 0)),
    A: scaleRowsAndColumns(perUnit, select(A, reached, reached), stateUnits),
    B: scaleRowsAndColumns(perUnit, select(B, reached, null), inputUnits),
    stateUnits,
    inputUnits,
  };
}
