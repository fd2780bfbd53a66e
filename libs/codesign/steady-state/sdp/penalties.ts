// Each penalty as the least value of a linear cost over a few more variables.
import { fromFunction, identity } from '#linalg';
import {
  type Affine,
  combination,
  difference,
  entriesOf,
  inner,
  scaled,
  sum,
  symmetricBlocks,
  traceOf,
} from '#solvers/lmi';

import type { Draft } from './draft.js';
import type { Sizes } from './sizes.js';

type Penalty = (draft: Draft) => Affine;

function freePlaces(L: Affine): [number, number][] {
  return L.terms.map(({ row, column }) => [row, column]);
}

function total(column: Affine): Affine {
  return inner(
    fromFunction(column.constant.rows, 1, () => 1),
    column,
  );
}

function entrySize({ states, inputs }: Sizes, [input, state]: [number, number]): number {
  return Math.sqrt(inputs[input] * states[state]);
}

/** Σ |Lᵢⱼ|, with −t ≤ L ≤ t. */
const l1: Penalty = ({ program, L, sizes }) => {
  const places = freePlaces(L);
  const entries = entriesOf(L, places);
  const bounds = program.matrix(places.length, 1);
  const rowSizes = places.map((place) => entrySize(sizes, place));
  program.requireNonnegative('penalty-above', difference(bounds, entries), rowSizes);
  program.requireNonnegative('penalty-below', sum(bounds, entries), rowSizes);
  return total(bounds);
};

/** The sum of L's singular values: (tr U + tr V) / 2, with [U, Lᵀ; L, V] ⪰ 0. */
const nuclear: Penalty = ({ program, L, sizes }) => {
  const { rows: m, cols: n } = L.constant;
  const [U, V] = [program.symmetric(n), program.symmetric(m)];
  const largest = freePlaces(L).reduce((size, place) => Math.max(size, entrySize(sizes, place)), 0);
  program.requireSemidefinite('penalty', symmetricBlocks(U, L, V), new Float64Array(n + m).fill(largest));
  return scaled(0.5, sum(traceOf(U), traceOf(V)));
};

/** The sum of the norms of L's rows l, with [t, lᵀ; l, tI] ⪰ 0. */
const channels: Penalty = ({ program, L, sizes }) => {
  const everyPlace = freePlaces(L);
  const norms = [...new Set(everyPlace.map(([input]) => input))].map((input) => {
    const places = everyPlace.filter(([row]) => row === input);
    const t = program.scalar();
    const largest = Math.max(...places.map((place) => entrySize(sizes, place)));
    program.requireSemidefinite(
      `penalty-${input}`,
      symmetricBlocks(t, entriesOf(L, places), combination(t, [identity(places.length)])),
      new Float64Array(places.length + 1).fill(largest),
    );
    return t;
  });
  return sum(identity(1, 0), ...norms);
};

const trace: Penalty = ({ Y }) => traceOf(Y);

export function addPenalty(draft: Draft): void {
  const { gainPenalty } = draft.problem;
  // A bound that costs nothing, or that bounds nothing, would have no optimal value.
  if (!gainPenalty || gainPenalty.weight === 0) return;
  if (gainPenalty.kind !== 'trace' && draft.L.terms.length === 0) return;
  const penalty = { l1, nuclear, channels, trace }[gainPenalty.kind];
  draft.program.addCost(scaled(gainPenalty.weight, penalty(draft)));
}
