import { sensorNumbers } from '../search/named-design.js';
import {
  fromDesign,
  hasFreedom,
  randomPoint,
  searchRegion,
  type SensorChoice,
} from '../search/search-space.js';
import type { PlannedFindings, TaskRequest } from './flow.js';

function purposeOf(sensors: SensorChoice): string {
  if (sensors === 'all') return 'search';
  if (sensors === 'relaxed') return 'search with relaxed sensor gains';
  return sensors.length === 0
    ? 'search with no sensor'
    : `search with sensors ${sensorNumbers(sensors).join(', ')}`;
}

export function startFrom(
  { plan: { levels, anchor } }: PlannedFindings,
  sensors: SensorChoice,
  first: Float64Array,
): TaskRequest<'start'> {
  return { kind: 'start', purpose: purposeOf(sensors), spec: { sensors, first, plan: { levels, anchor } } };
}

/** The document's starts: `at`, and then random points. A sensor set with nothing to vary needs only one. */
export function multiStart(findings: PlannedFindings, sensors: SensorChoice): TaskRequest<'start'>[] {
  const { problem } = findings;
  const region = searchRegion(problem, sensors);
  const { starts, seed } = problem.search;
  return Array.from({ length: problem.sensors && !hasFreedom(region) ? 1 : starts }, (_, index) =>
    startFrom(
      findings,
      sensors,
      index === 0 ? fromDesign(problem, sensors, problem.parameters.at) : randomPoint(region, seed, index),
    ),
  );
}
