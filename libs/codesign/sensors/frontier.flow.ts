// For each count of sensors: the greedy set at the baseline design, and that set with its own best design.
import type { FrontierPoint } from '#contract';

import { type Flow, type PlannedFindings, screen } from '../job/flow.js';
import { byName, sensorNumbers } from '../search/named-design.js';
import { greedyPath, pruningDesign } from './greedy.flow.js';
import { Codesigner, type SensorSet } from './sensor-sets.js';

export function* traceFrontier(
  codesigner: Codesigner,
  path: SensorSet[],
  counts: readonly number[],
): Flow<void> {
  const { findings } = codesigner;
  const { problem } = findings;
  const design = pruningDesign(findings);
  const sets = path.filter((set) => counts.includes(set.length));
  const screened = yield* screen(
    findings,
    'sensor frontier',
    sets.map((sensors) => ({ design, sensors })),
    true,
  );
  const searches = problem.task === 'optimize';
  if (searches) yield* codesigner.codesign(sets);

  const pruned = (place: number): FrontierPoint => {
    const { cost, estimationError } = screened[place] ?? {};
    return cost && typeof estimationError === 'number'
      ? { design: byName(problem, design), cost, estimationError }
      : null;
  };
  const codesigned = (set: SensorSet): FrontierPoint => {
    const end = searches && codesigner.bestWith(set)?.end;
    return end
      ? {
          design: byName(problem, end.point.design),
          cost: end.cost,
          estimationError: end.report.estimationError,
        }
      : null;
  };
  findings.frontier = counts.map((count) => {
    const place = sets.findIndex((set) => set.length === count);
    if (place < 0) return { count, selected: [], pruned: null, codesigned: null };
    return {
      count,
      selected: sensorNumbers(sets[place]),
      pruned: pruned(place),
      codesigned: codesigned(sets[place]),
    };
  });

  const fewest = path[path.length - 1].length;
  const unreached = counts.filter((count) => count < fewest);
  if (unreached.length > 0) {
    findings.warnings.push({
      code: 'frontier-incomplete',
      message: `The frontier is empty at ${unreached.join(', ')}: the greedy path ends with ${fewest} of the sensors, since dropping any of those leaves no feasible estimator.`,
    });
  }
}

/** The frontier of an evaluation, which moves no parameter and so has only the pruned half of each row. */
export function* pruneAtBaseline(findings: PlannedFindings, counts: readonly number[]): Flow<void> {
  if (counts.length === 0) return;
  yield* traceFrontier(new Codesigner(findings), yield* greedyPath(findings, Math.min(...counts)), counts);
}
