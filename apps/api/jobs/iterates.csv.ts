import { stringify } from 'csv-stringify/sync';

import type { Design, Iterate } from '#contract';

const COSTS = ['total', 'design', 'inner', 'control', 'estimation'] as const;

/** Whether an Accept header ranks CSV above JSON. */
export function prefersCsv(accept = ''): boolean {
  const quality = (type: string): number => {
    const range = accept.split(',').find((part) => part.split(';')[0].trim().toLowerCase() === type);
    return range === undefined ? 0 : Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1);
  };
  return quality('text/csv') > quality('application/json');
}

/**
 * Every cell but the headings is made of numbers. A parameter's name appears only after a fixed prefix, so no
 * text of a user's can begin a cell, which is where a spreadsheet looks for a formula.
 */
export function toCsv(iterates: readonly Iterate[], { header }: { header: boolean }): string {
  const names = entryNames(iterates[0]?.design ?? {});
  const columns = [
    'start',
    'iteration',
    ...names.map((name) => `design.${name}`),
    ...COSTS.map((part) => `cost.${part}`),
    ...names.map((name) => `gradient.${name}`),
    'stationarity',
    'evaluations',
    'sensors',
  ];
  const rows = iterates.map(
    ({ start, iteration, design, cost, gradient, stationarity, evaluations, sensors }) => [
      start,
      iteration,
      ...Object.values(design).flat(),
      ...COSTS.map((part) => cost[part]),
      ...Object.values(gradient).flat(),
      stationarity,
      evaluations,
      sensors?.selected.join(' '),
    ],
  );
  return stringify(header ? [columns, ...rows] : rows, { record_delimiter: 'windows' });
}

/** As an expression would write them: `spring`, `damping(2)`. */
function entryNames(design: Design): string[] {
  return Object.entries(design).flatMap(([name, value]) =>
    Array.isArray(value) ? value.map((_, index) => `${name}(${index + 1})`) : [name],
  );
}
