import type { SensorSettings } from '#problem';

import { bestStart, type Flow, type PlannedFindings } from '../job/flow.js';
import { allSensors } from '../search/design-terms.js';
import { searchAllSets } from './exact.flow.js';
import { traceFrontier } from './frontier.flow.js';
import { greedyPath, pruningDesign } from './greedy.flow.js';
import { improveLocally, relaxAndRound } from './l1.flow.js';
import { Codesigner, screenSets, type SensorSet, setsOfSize } from './sensor-sets.js';

/** How many sets of the largest allowed size are tried when a method's own sets are all infeasible. */
const LAST_RESORT_SETS = 1000;

/** A heuristic can paint itself into a corner under `atMost`, although another set would do. */
function* lastResort(codesigner: Codesigner, atMost: number): Flow<void> {
  const { findings } = codesigner;
  const sets: SensorSet[] = [];
  for (const set of setsOfSize(findings.problem.outputCount, atMost)) {
    if (sets.push(set) === LAST_RESORT_SETS) break;
  }
  const totals = (yield* screenSets(findings, sets, pruningDesign(findings))).map(
    (result) => result?.cost.total ?? Infinity,
  );
  // If none is feasible at this design, the first still gets its search, which says why.
  yield* codesigner.codesign([sets[totals.indexOf(Math.min(...totals))]]);
}

function explainShortage(findings: PlannedFindings, { atMost, method }: SensorSettings): void {
  const example = findings.starts.findLast(({ failure }) => failure)?.failure;
  const advice = method === 'exact' ? 'Raise sensors.atMost.' : 'Raise sensors.atMost, or try method: exact.';
  findings.failure = {
    code: example?.code ?? 'infeasible',
    message: `No feasible design was found with sensors.atMost at ${atMost}. ${advice} For one such set: ${example?.message}`,
  };
}

export function* selectSensors(findings: PlannedFindings, settings: SensorSettings): Flow<void> {
  const { method, frontier } = settings;
  const everything = allSensors(findings.problem);
  const atMost = Math.min(settings.atMost, everything.length);
  const codesigner = new Codesigner(findings);
  let path: SensorSet[] | undefined;

  if (method === 'l1') {
    yield* relaxAndRound(codesigner, settings);
  } else {
    // The full set goes first, so that a job stopped early has a design. `exact` also bounds the rest by it.
    if (atMost === everything.length || method === 'exact') yield* codesigner.codesign([everything]);
    path = yield* greedyPath(findings, 0);
    yield* codesigner.codesign(path.filter((set) => set.length <= atMost));
  }
  if (method === 'exact') yield* searchAllSets(codesigner, settings);
  else if (!bestStart(findings)) yield* lastResort(codesigner, atMost);
  if (method === 'l1') yield* improveLocally(codesigner, settings);

  if (!bestStart(findings)) return explainShortage(findings, settings);
  if (frontier.length === 0) return;
  path ??= yield* greedyPath(findings, Math.min(...frontier));
  yield* traceFrontier(codesigner, path, frontier);
}
