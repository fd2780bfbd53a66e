import { documentSchema } from '../generated/document-schema.js';
import { segments } from '../pointer.js';

/** The part of JSON Schema that the document's schema uses. It has no references. */
export interface Schema {
  readonly type: string | readonly string[];
  readonly enum?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | false;
  readonly items?: Schema;
}

export const DOCUMENT = documentSchema as Schema;

export function allows({ type }: Schema, name: string): boolean {
  return typeof type === 'string' ? type === name : type.includes(name);
}

/** Whether the field takes an expression, and not just text or just a number. */
export function takesExpression(schema: Schema): boolean {
  return (allows(schema, 'number') || allows(schema, 'integer')) && allows(schema, 'string');
}

export function memberSchema(schema: Schema, key: string): Schema | undefined {
  if (schema.properties && Object.hasOwn(schema.properties, key)) return schema.properties[key];
  return schema.additionalProperties || undefined;
}

export function schemaAt(pointer: string): Schema {
  return segments(pointer).reduce(
    (schema, key) => schema.items ?? memberSchema(schema, key) ?? schema,
    DOCUMENT,
  );
}

/** The pointers of the maps that have this key, through fixed keys only. */
export function homesOf(key: string, schema = DOCUMENT, pointer = ''): string[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, member]) =>
    name === key ? [pointer] : homesOf(key, member, `${pointer}/${name}`),
  );
}
