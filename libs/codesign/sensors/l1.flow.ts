// Selection by relaxation: optimise a priced gain for each sensor along with the parameters, round, and then
// improve the set by adding, dropping and swapping sensors. Every candidate is solved before it is taken, so
// rounding cannot leave the plant undetectable.
import type { SensorSettings } from '#problem';

import { bestStart, cheapest, type Flow, type PlannedFindings, runAll, startsFitting } from '../job/flow.js';
import { multiStart, startFrom } from '../job/starts.flow.js';
import { allSensors } from '../search/design-terms.js';
import { type Codesigner, including, screenSets, type SensorSet, without } from './sensor-sets.js';

/** A move may pay only once the parameters follow it, so this many of the best are co-designed. */
const FOLLOWED_MOVES = 3;
/** Swaps pair this many of the cheapest drops with as many of the best additions. */
const SWAP_PARTNERS = 6;

interface Candidate {
  readonly set: SensorSet;
  readonly total: number;
}

/** Cheapest first, with the infeasible ones last. */
function* rank<Move extends { set: SensorSet }>(
  findings: PlannedFindings,
  moves: Move[],
  design: Float64Array,
): Flow<(Move & Candidate)[]> {
  const results = yield* screenSets(
    findings,
    moves.map(({ set }) => set),
    design,
  );
  return moves
    .map((move, i) => ({ ...move, total: results[i]?.cost.total ?? Number.MAX_VALUE }))
    .sort(byTotal);
}

function byTotal(a: Candidate, b: Candidate): number {
  return a.total - b.total;
}

function* follow(findings: PlannedFindings, candidates: Candidate[], design: Float64Array): Flow<void> {
  const promising = candidates
    .filter(({ set, total }) => total < Number.MAX_VALUE && startsFitting(findings, set).length === 0)
    .sort(byTotal)
    .slice(0, FOLLOWED_MOVES);
  yield* runAll(promising.map(({ set }) => startFrom(findings, set, design)));
}

/** Tries every threshold on the gains. */
function* round(
  findings: PlannedFindings,
  gains: Float64Array,
  design: Float64Array,
  atMost: number,
): Flow<void> {
  const byGain = allSensors(findings.problem).sort((a, b) => gains[b] - gains[a]);
  const nested = Array.from({ length: atMost + 1 }, (_, size) => ({
    set: byGain.slice(0, size).sort((a, b) => a - b),
  }));
  yield* follow(findings, yield* rank(findings, nested, design), design);
}

function* neighbours(findings: PlannedFindings, set: SensorSet, design: Float64Array): Flow<Candidate[]> {
  const toggles = allSensors(findings.problem).map((output) => {
    const isDrop = set.includes(output);
    return { output, isDrop, set: isDrop ? without(set, output) : including(set, output) };
  });
  const singles = yield* rank(findings, toggles, design);
  const drops = singles.filter(({ isDrop }) => isDrop).slice(0, SWAP_PARTNERS);
  const additions = singles.filter(({ isDrop }) => !isDrop).slice(0, SWAP_PARTNERS);
  const swaps = drops.flatMap((drop) =>
    additions.map(({ output }) => ({ set: including(drop.set, output) })),
  );
  return [...singles, ...(yield* rank(findings, swaps, design))];
}

export function* relaxAndRound(codesigner: Codesigner, { atMost }: SensorSettings): Flow<void> {
  const { findings } = codesigner;
  const { problem } = findings;
  // With every sensor kept, from `at`, the answer can be no worse than the baseline.
  const keepAll = atMost >= problem.outputCount ? [startFrom(findings, 'all', problem.parameters.at)] : [];
  yield* runAll([...keepAll, ...multiStart(findings, 'relaxed')]);
  const relaxed = cheapest(findings.starts.filter(({ sensors }) => sensors === 'relaxed'))?.end.point;
  if (relaxed?.sensorGains)
    yield* round(findings, relaxed.sensorGains, relaxed.design, Math.min(atMost, problem.outputCount));
}

/** Moves from the best set to a better neighbour until there is none, with all the starts for the last. */
export function* improveLocally(codesigner: Codesigner, { atMost }: SensorSettings): Flow<void> {
  const { findings } = codesigner;
  const explored = new Set<string>();
  for (let best = bestStart(findings); best; best = bestStart(findings)) {
    const { design, sensors: set = allSensors(findings.problem) } = best.end.point;
    if (explored.has(set.join())) return yield* codesigner.codesign([set]);
    explored.add(set.join());
    const candidates = yield* neighbours(findings, set, design);
    yield* follow(
      findings,
      candidates.filter((candidate) => candidate.set.length <= atMost),
      design,
    );
  }
}
