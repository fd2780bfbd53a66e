import type { Design, ParameterRange, ProblemDocument, TunerPolicy } from '#contract';
import { problemHash } from '#problem';

import type { CheckedDocument } from '../jobs/job.types.js';
import { sameDesign } from './tuner.rules.js';
import type { Draft } from './tuner.types.js';

/**
 * The document of an event's job, which must start from the design in force. If that has changed since the
 * draft was compiled, the start is moved by editing plain data: nothing is compiled under the tuner's lock.
 */
export function retuneDocument(
  draft: Draft,
  inForce: Design | null,
  { maxStep }: TunerPolicy,
): CheckedDocument {
  const { document, from, parameters } = draft;
  const at = inForce && !sameDesign(inForce, from) && nearestWithin(parameters, inForce);
  if (!at) return document;
  const resolved: ProblemDocument = { ...JSON.parse(document.resolved), at };
  if (maxStep) resolved.search = { ...resolved.search, maxStep: { ...resolved.search?.maxStep, ...maxStep } };
  return { ...document, resolved: JSON.stringify(resolved), problemHash: problemHash(resolved) };
}

/** An event may move the bounds past the design. Null if the design is for other parameters altogether. */
function nearestWithin(parameters: readonly ParameterRange[], design: Design): Design | null {
  const given = new Map(Object.entries(design).map(([name, value]) => [name, [value].flat()]));
  if (!parameters.every(({ name, size }) => given.get(name)?.length === size)) return null;
  return Object.fromEntries(
    parameters.map(({ name, size, min, max }) => {
      const values = given
        .get(name)!
        .map((value, i) => Math.min(Math.max(value, min[i] ?? value), max[i] ?? value));
      return [name, size === 1 ? values[0] : values];
    }),
  );
}
