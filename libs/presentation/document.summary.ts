import type { DocumentSummary, Position } from '#contract';

import { count } from './number.format.js';

export const routeNames = { riccati: 'Riccati', sdp: 'SDP' };

/** What a sound document holds and how it would be solved, in a sentence each. */
export function describeSummary({ sizes, routes, kind }: DocumentSummary): string[] {
  const counts = [
    count(sizes.parameters, 'parameter'),
    count(sizes.states, 'state'),
    count(sizes.inputs, 'input'),
    count(sizes.outputs, 'output'),
    count(sizes.scenarios, 'scenario'),
  ];
  const halves = Object.entries(routes).map(([half, route]) => `${half} by ${routeNames[route]}`);
  return [`${counts.join(', ')}.`, `The inner problem is ${[kind, ...halves].join(', ')}.`];
}

/** Faults or warnings from the top of the text down. Those without a place come first. */
export function inReadingOrder<Remark extends { readonly source?: Position }>(
  remarks: readonly Remark[],
): Remark[] {
  return remarks.toSorted(
    ({ source: a }, { source: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
  );
}
