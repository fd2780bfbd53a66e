import type { Design, NamedValues, ProblemDocument, Value as Written } from '#contract';

import { compileProblem, type CompileOutcome } from '../compile-problem.js';
import { Compilation } from '../compile/compilation.js';
import type { Environment } from '../compile/environment.js';
import { member } from '../compile/parameters.js';
import { asColumn } from '../compile/shapes.js';
import type { Fault, Faulty } from '../fault.js';
import { child, dotted, isWithin, segments } from '../pointer.js';
import type { Block } from '../problem.types.js';
import { FieldError, reported } from '../report.js';
import { checkDefinitions } from '../structure/check-structure.js';

interface ProblemEvent {
  /** The definitions that now differ, as they were sent. */
  readonly set: unknown;
  /** The design in force: the baseline and first start. One for other parameters is ignored, with `maxStep`. */
  readonly at?: Design;
  readonly maxStep?: NamedValues;
}

/** The value to store for a definition: as sent, unless it is a vector that lies the other way. */
function oriented(environment: Environment, name: string, written: Written): Written {
  const pointer = child('/set', name);
  const fitted = environment.scope.lookup(name);
  const sent = environment.compilation.values.read(written, pointer, environment.scope);
  if (fitted?.kind !== 'matrix' || sent.kind !== 'matrix' || fitted.matrix.rows === sent.matrix.rows)
    return written;
  const numbers = fitted.matrix.values();
  if (numbers === undefined) {
    throw new FieldError(
      pointer,
      `The definition of ${name} is ${fitted.matrix.shape}, but this value is ${sent.matrix.shape}. Transpose it.`,
    );
  }
  return fitted.matrix.rows === 1 ? [Array.from(numbers)] : Array.from(numbers);
}

/** A tuner's problem can be replaced while a design for the old one is still in force. */
function fits(design: Design, blocks: readonly Block[]): boolean {
  const sizes = new Map(blocks.map(({ name, size }) => [name, size]));
  const entries = Object.entries(design);
  return (
    entries.length === sizes.size &&
    entries.every(([name, value]) => sizes.get(name) === [value].flat().length)
  );
}

/** An event may move the bounds past the nominal design or the one in force, and both then follow. */
function followBounds(environment: Environment, design: Design): Pick<ProblemDocument, 'parameters' | 'at'> {
  const { document, layout } = environment.compilation;
  const at = new Map(Object.entries({ ...document.at, ...design }));

  const parameters = layout.parameters().blocks.map(({ name, size }, index) => {
    const declared = document.parameters![index];
    const numbers = (written: Written, pointer: string): Float64Array =>
      asColumn(
        environment.unbounded(written, pointer, 'nothing'),
        { size, per: `entry of ${name}` },
        pointer,
      ).values()!;
    const pointer = child('/parameters', index);
    const min = numbers(declared.min ?? -Infinity, `${pointer}/min`);
    const max = numbers(declared.max ?? Infinity, `${pointer}/max`);
    const moved = (values: Float64Array): number[] | undefined =>
      values.some((value, i) => value < min[i] || value > max[i])
        ? Array.from(values, (value, i) => Math.min(Math.max(value, min[i]), max[i]))
        : undefined;
    const start = moved(numbers(at.get(name)!, child('/at', name)));
    if (start) at.set(name, start);

    return {
      ...declared,
      nominal: moved(numbers(declared.nominal!, `${pointer}/nominal`)) ?? declared.nominal,
    };
  });
  return { parameters, at: Object.fromEntries(at) };
}

/** The sender sees only the event, so each fault is pinned to the part of it that is to blame. */
function blamed(fault: Fault, names: readonly string[]): Fault {
  const { pointer, message } = fault;
  if (isWithin(pointer, '/set')) return fault;
  if (isWithin(pointer, '/search/maxStep')) {
    return {
      ...fault,
      pointer: pointer.replace('/search', '/policy'),
      message: message.replace(/^search\./, 'policy.'),
    };
  }
  if (
    isWithin(pointer, '/definitions') &&
    (pointer === '/definitions' || names.includes(segments(pointer)[1]))
  ) {
    return {
      ...fault,
      pointer: pointer.replace('/definitions', '/set'),
      message: message.replace(/\bdefinitions(?=[.,])/, 'set'),
    };
  }
  return {
    pointer: names.length === 1 ? child('/set', names[0]) : '/set',
    message: `With this event, at ${dotted(pointer)}: ${message}`,
  };
}

/** Compiles a resolved document under an event. Faults point below `/set`, or `/policy/maxStep`. */
export function applyEvent(resolved: ProblemDocument, { set, at, maxStep }: ProblemEvent): CompileOutcome {
  const names = Object.keys(set ?? {});
  const refusal = ({ faults }: Faulty): Faulty => ({
    status: 'faulty',
    faults: faults.map((fault) => blamed(fault, names)),
  });
  const sent = reported((report) => {
    if (set === undefined || set === null)
      throw new FieldError('/set', 'An event needs set. {} means back to normal.');
    // JSON encoders write null for NaN, and a failed reading must not pass for normal conditions.
    for (const [name] of Object.entries(set).filter(([, value]) => value === null)) {
      report.refuse(
        child('/set', name),
        'A value in an event cannot be null. Leave the name out to restore its definition.',
      );
    }
    return checkDefinitions(set, report);
  });
  if (sent.status === 'faulty') return refusal(sent);

  const changed = reported((report) => {
    const environment = new Compilation(resolved, report).base.with(sent.result, '/set');
    const known = Object.entries(sent.result).filter(
      ([name]) => member(resolved.definitions, name) !== undefined,
    );
    const replaced = report.each(known, ([name, written]) => [name, oriented(environment, name, written)]);
    const applies = at === undefined || fits(at, environment.compilation.layout.parameters().blocks);
    const steps = applies && maxStep && { maxStep: { ...resolved.search?.maxStep, ...maxStep } };
    return {
      ...resolved,
      ...followBounds(environment, (applies && at) || {}),
      definitions: { ...resolved.definitions, ...Object.fromEntries(replaced) },
      search: { ...resolved.search, ...steps },
    };
  });
  if (changed.status === 'faulty') return refusal(changed);

  const outcome = compileProblem(changed.result);
  return outcome.status === 'faulty' ? refusal(outcome) : outcome;
}
