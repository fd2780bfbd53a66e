import type { ErrorObject, ValidateFunction } from 'ajv';

import type { NamedValues, ProblemDocument } from '#contract';

import validateDocument from '../generated/validate-document.js';
import { child, dotted, parentOf, segments, valueAt } from '../pointer.js';
import { setMember } from '../reading/source.js';
import { Halted, type Report } from '../report.js';
import { counted, listed, nearest, quote, suggestion } from '../wording.js';
import { Normalizer, type Spelling } from './normalize.js';
import { allows, DOCUMENT, homesOf, schemaAt, takesExpression, type Schema } from './schema.js';

const validate = validateDocument as unknown as ValidateFunction;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map of keys to values',
  null: 'null',
};

function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'a map' : String(value);
}

function expected(schema: Schema): string {
  const names = [schema.type].flat().map((type) => TYPE_NAMES[type]);
  return listed(takesExpression(schema) ? names.with(names.indexOf('text'), 'an expression') : names, 'or');
}

function unknownKey(key: string, schema: Schema): string {
  const keys = Object.keys(schema.properties ?? {}).filter((name) => name !== '$schema');
  const homes = homesOf(key).map((home) => (home === '' ? 'at the top level' : `under ${dotted(home)}`));
  if (homes.length > 0) return `Unknown key ${quote(key)} here. It belongs ${listed(homes, 'or')}.`;
  if (key.includes(':')) return `Unknown key ${quote(key)}. YAML needs a space after the colon.`;
  return `Unknown key ${quote(key)}.${suggestion(key, keys, 'keys here')}`;
}

function explain({ keyword, params, instancePath }: ErrorObject, value: unknown, schema: Schema): string {
  const field = dotted(instancePath);
  switch (keyword) {
    case 'additionalProperties':
      return unknownKey(params.additionalProperty, schema);
    case 'required':
      return `${dotted(child(instancePath, params.missingProperty))} is missing.`;
    case 'type':
      return `Expected ${expected(schema)} for ${field}, but found ${describe(value)}.`;
    case 'enum': {
      const guess = nearest(String(value), params.allowedValues);
      const advice = guess === undefined ? '' : ` Did you mean ${quote(guess)}?`;
      return `${field} must be ${listed(params.allowedValues, 'or')}, not ${describe(value)}.${advice}`;
    }
    case 'minimum':
      return `${field} must be at least ${params.limit}, not ${String(value)}.`;
    case 'exclusiveMinimum':
      return `${field} must be above ${params.limit}, not ${String(value)}.`;
    case 'maximum':
      return `${field} is ${String(value)}, past the limit of ${params.limit}.`;
    case 'maxLength':
      return `${typeof value === 'string' ? field : `A key of ${field}`} is past the limit of ${counted(params.limit, 'character')}.`;
    case 'maxProperties':
    case 'maxItems':
      return `${field} is past the limit of ${counted(params.limit, 'entry', 'entries')}.`;
    default:
      return `${typeof value === 'object' && !Array.isArray(value) ? `A key of ${field}` : field} must not be empty.`;
  }
}

/** The field that holds a faulty entry of a matrix or of a list of texts or numbers. */
function wholeField(pointer: string): string {
  const parent = parentOf(pointer);
  const { items } = schemaAt(parent);
  return items && items.type !== 'object' ? wholeField(parent) : pointer;
}

/** These fields say which names exist. With one of them in doubt, any further fault would be guesswork. */
const OUTLINE = /^(|\/definitions|\/plant|\/(parameters|plant\/states|plant\/inputs)(\/\d+(\/name)?)?)$/;

/** Puts something harmless in place of a damaged field, so that the document has the types it claims. */
function patch(document: unknown, pointer: string): void {
  const parent = valueAt(document, parentOf(pointer));
  if (typeof parent !== 'object' || parent === null) return;
  const schema = schemaAt(pointer);
  const fillers = { number: 0, object: {}, array: [] };
  const filler = Object.entries(fillers).find(([type]) => allows(schema, type) && schema.type !== 'number');
  const key = segments(pointer).at(-1)!;
  if (filler) setMember(parent, key, filler[1]);
  else Reflect.deleteProperty(parent, key);
}

/**
 * Normalises a document and holds it to the schema. Faulty fields are marked as damaged, so that the rest can
 * still be compiled and all faults are reported together.
 */
export function checkStructure(input: unknown, report: Report, spelling?: Spelling): ProblemDocument {
  const document = new Normalizer(report, spelling).value(input, DOCUMENT, '');
  if (validate(document)) return document as ProblemDocument;

  const damaged = new Set<string>();
  // Unknown keys come first, so that a misspelt key is not reported again as a missing one.
  const isUnknown = (error: ErrorObject): number => Number(error.keyword === 'additionalProperties');
  for (const error of validate.errors!.toSorted((a, b) => isUnknown(b) - isUnknown(a))) {
    const { params, instancePath } = error;
    const key: string | undefined = params.additionalProperty ?? params.missingProperty;
    const pointer = key === undefined ? instancePath : child(instancePath, key);
    if (damaged.has(pointer) || error.keyword === 'propertyNames') continue;
    const schema = schemaAt(instancePath);
    const value = valueAt(document, instancePath);
    if (!report.isDamaged(pointer)) report.refuse(pointer, explain(error, value, schema));
    const meant = isUnknown(error) ? nearest(key!, Object.keys(schema.properties ?? {})) : undefined;
    if (meant !== undefined && !Object.hasOwn(value as object, meant))
      damaged.add(child(instancePath, meant));
    if (!isUnknown(error)) damaged.add(pointer).add(wholeField(pointer));
  }
  for (const pointer of damaged) {
    if (OUTLINE.test(pointer)) throw new Halted();
    report.markDamaged(pointer);
    patch(document, pointer);
  }
  return document as ProblemDocument;
}

/** The same for a map of definitions alone. Its faults point below `/definitions`. */
export function checkDefinitions(definitions: unknown, report: Report): NamedValues {
  return checkStructure({ plant: {}, weights: { Q: 0 }, definitions }, report).definitions ?? {};
}
