// A schema with a `title` becomes a named component of the OpenAPI document.
import { type TSchema, Type } from 'typebox';

export const CLOSED = { additionalProperties: false } as const;

export const Pair = Type.Unsafe<[re: number, im: number]>(
  Type.Array(Type.Number(), { minItems: 2, maxItems: 2, title: 'Complex', description: '`[re, im]`.' }),
);

export function nullable<Schema extends TSchema>(
  schema: Schema,
  description: string,
): Type.TUnion<[Schema, Type.TNull]> {
  return Type.Union([schema, Type.Null()], { description });
}

/** The same schema, with a description for one of its uses. */
export function described<Schema extends TSchema>(schema: Schema, description: string): Schema {
  return Object.defineProperties({} as Schema, {
    ...Object.getOwnPropertyDescriptors(schema),
    description: { value: description, enumerable: true },
  });
}

export function count(description: string): Type.TInteger {
  return Type.Integer({ minimum: 0, description });
}

export const Timestamp = Type.String({ format: 'date-time' });
