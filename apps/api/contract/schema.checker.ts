import { Ajv2020, type ErrorObject, type Options, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { closest, distance } from 'fastest-levenshtein';

import type { Fault } from '#contract';

import { quote } from '../http/http-problem.js';
import { contract } from './contract.js';

const MAX_FAULTS = 20;

/** Gives the faults of a value, and fills in its defaults. */
export type Checker = (value: unknown) => Fault[];

const rfc3339 = formats.default.get('date-time') as { validate(text: string): boolean };

/** RFC 3339, less what JavaScript or PostgreSQL cannot hold: leap seconds, and years outside 1 to 9999. */
function isTime(text: string): boolean {
  const year = new Date(text).getUTCFullYear();
  return rfc3339.validate(text) && year >= 1 && year <= 9999;
}

function checkers(options: Options): (schema: object) => Checker {
  // The tests hold the contract to its meta-schema, so a start does not wait for that.
  const ajv = new Ajv2020({
    ...options,
    allErrors: true,
    verbose: true,
    strict: false,
    validateSchema: false,
  });
  ajv.addFormat('date-time', isTime);
  return (schema) => {
    let validate: ValidateFunction | undefined;
    return (value) => {
      validate ??= ajv.compile({ ...schema, components: contract.components });
      return validate(value) ? [] : (validate.errors ?? []).slice(0, MAX_FAULTS).map(toFault);
    };
  };
}

/** For JSON. The schema may refer to the contract's components. */
export const jsonChecker = checkers({ useDefaults: true });
/** For parameters, which arrive as text: it also turns each into the type that its schema names. */
export const textChecker = checkers({ useDefaults: true, coerceTypes: 'array' });

/** For one of the contract's named schemas. */
export function schemaChecker(name: string): Checker {
  return jsonChecker({ $ref: `#/components/schemas/${name}` });
}

/** The end of a message about an unknown name. */
export function suggestion(unknown: string, known: readonly string[]): string {
  if (known.length === 0) return 'None is taken here.';
  const start = unknown.slice(0, 64);
  const nearest = closest(start, known);
  return distance(start, nearest) <= 2
    ? `Did you mean ${nearest}?`
    : `The known ones are ${known.join(', ')}.`;
}

export function pointerStep(key: string): string {
  return `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

function toFault({ keyword, instancePath: pointer, params, message, parentSchema }: ErrorObject): Fault {
  switch (keyword) {
    case 'required':
      return { pointer: pointer + pointerStep(params.missingProperty), message: 'is required.' };
    case 'additionalProperties': {
      const key: string = params.additionalProperty;
      const hint = suggestion(key, Object.keys(parentSchema?.properties ?? {}));
      return { pointer: pointer + pointerStep(key.slice(0, 200)), message: `is not a known key. ${hint}` };
    }
    case 'enum':
      return { pointer, message: `must be one of ${params.allowedValues.join(', ')}.` };
    case 'const':
      return { pointer, message: `must be ${quote(String(params.allowedValue))}.` };
    case 'format':
      if (params.format !== 'date-time') break;
      return { pointer, message: 'must be a time such as 2030-01-31T12:00:00Z.' };
  }
  return { pointer, message: `${message}.` };
}
