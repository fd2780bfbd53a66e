// Runs in the API's threads.
import type { Design, NamedValues, Revision, TunerDefinition, TunerEvent, TunerPolicy } from '#contract';
import {
  applyEvent,
  type CompiledProblem,
  compileSource,
  parameterRanges,
  readData,
  readProblem,
  type Source,
} from '#problem';
import type { Draft, TunerBase } from '#store';

import { schemaChecker } from '../contract/schema.checker.js';
import { checked } from '../documents/checked-document.js';
import type { Checked } from '../documents/document.thread.js';
import {
  type Attributes,
  faulty,
  isObject,
  type Message,
  type OpenedEvent,
  openEvent,
} from './event.envelope.js';

const checkDefinition = schemaChecker('TunerDefinition');
const checkEvent = schemaChecker('TunerEvent');

export function readDefinition({ body, headers }: Message): Checked<{ draft: Draft; policy: TunerPolicy }> {
  const source = readData(body, headers['content-type']);
  if (source.status !== 'read') return source;
  const { value } = source;
  if (isObject(value) && 'plant' in value) {
    return faulty([{ pointer: '/problem', message: 'is required. Send the document under this key.' }]);
  }
  // The compiler explains a document's faults better than the schema does.
  const faults = checkDefinition(isObject(value) && 'problem' in value ? { ...value, problem: '' } : value);
  if (faults.length > 0) return faulty(faults);

  const outcome = compileDefinition(source);
  if (outcome.status !== 'compiled') return outcome;
  const { problem } = outcome;
  if (problem.task !== 'optimize') {
    return faulty([
      { pointer: '/problem/task', message: 'must be optimize, since a tuner changes the design.' },
    ]);
  }
  const { minImprovement = 0, maxStep } = (value as TunerDefinition).policy ?? {};
  // The policy applies only to events, but the time to refuse it is now.
  const trial = maxStep && applyEvent(problem.resolved, { set: {}, maxStep });
  if (trial?.status === 'faulty') return trial;
  return {
    status: 'compiled',
    draft: draftOf(problem, null),
    policy: { minImprovement, ...(maxStep && { maxStep }) },
  };
}

/** The attributes come back even if the event is faulty, as it may be a repeat of one that was accepted. */
export function readEvent(
  message: Message,
  base: TunerBase,
): { attributes: Attributes; outcome: Checked<{ draft: Draft; event: Revision['event'] }> } {
  const opened = openEvent(message);
  if (opened.status !== 'opened') return { attributes: {}, outcome: opened };
  const outcome = compileEvent(opened, base);
  if (outcome.status === 'compiled') return { attributes: opened.attributes, outcome };
  const faults = outcome.faults.map((fault) => {
    const pointer = opened.root + fault.pointer;
    return { ...fault, pointer, source: opened.source.locate(pointer) };
  });
  return { attributes: opened.attributes, outcome: faulty(faults) };
}

function compileDefinition(source: Source): Checked<{ problem: CompiledProblem }> {
  const { problem } = source.value as TunerDefinition;
  if (typeof problem !== 'string') return compileSource(source, '/problem');
  const outcome = readProblem(problem);
  if (outcome.status === 'compiled') return outcome;
  return faulty(outcome.faults.map((fault) => ({ ...fault, pointer: `/problem${fault.pointer}` })));
}

function compileEvent(
  { source, root, attributes }: OpenedEvent,
  { problem, design, policy }: TunerBase,
): Checked<{ draft: Draft; event: Revision['event'] }> {
  const value = root === '' ? source.value : (source.value as { data?: unknown }).data;
  const faults = checkEvent(isObject(value) && isObject(value.set) ? { ...value, set: {} } : value);
  if (faults.length > 0) return faulty(faults);

  const { set } = value as TunerEvent;
  const start = design ? { at: design, maxStep: policy.maxStep } : {};
  const outcome = applyEvent(JSON.parse(problem), { set, ...start });
  if (outcome.status !== 'compiled') return outcome;
  return {
    status: 'compiled',
    draft: draftOf(outcome.problem, design),
    event: { set: recorded(set), ...attributes },
  };
}

/** A number such as 1e999 is read as infinity, which JSON would store as null. Its expression is kept instead. */
function recorded(set: NamedValues): NamedValues {
  const spell = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value).replace('Infinity', 'Inf') : value;
  return JSON.parse(JSON.stringify(set, spell));
}

function draftOf(problem: CompiledProblem, from: Design | null): Draft {
  return { version: 1, document: checked(problem), from, parameters: parameterRanges(problem.parameters) };
}
