import type { DocumentSummary } from '#contract';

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
