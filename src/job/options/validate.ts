import { malformed } from '../../base/input-error.js';
import { show, suggest } from '../../base/suggest.js';

/**
 * The part of JSON Schema that the table of options uses. A general validator reports every branch of a union; this one
 * follows the branch that has the value's type, so that a refusal names one place and one remedy.
 */
interface Shape {
  type?: string;
  anyOf?: Shape[];
  enum?: string[];
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  items?: Shape;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, Shape>;
  required?: string[];
}

function hasType({ type }: Shape, value: unknown): boolean {
  if (value === null) return type === 'null';
  if (Array.isArray(value)) return type === 'array';
  if (typeof value === 'object')
    return type === 'object' && Object.prototype.toString.call(value) === '[object Object]';
  return typeof value === (type === 'integer' ? 'number' : type);
}

function describeRange({ minimum, exclusiveMinimum, maximum }: Shape): string {
  if (exclusiveMinimum !== undefined) return ` above ${exclusiveMinimum} and at most ${maximum}`;
  if (minimum === undefined) return '';
  return maximum === undefined ? ` of at least ${minimum}` : ` from ${minimum} to ${maximum}`;
}

function describe(shape: Shape): string {
  if (shape.anyOf) return shape.anyOf.map(describe).join(', or ');
  if (shape.enum) return `one of ${shape.enum.join(', ')}`;
  const { minItems = 0, maxItems } = shape;
  switch (shape.type) {
    case 'integer':
      return `a whole number${describeRange(shape)}`;
    case 'number':
      return `a number${describeRange(shape)}`;
    case 'string':
      return shape.maxLength ? `a name of ${shape.minLength} to ${shape.maxLength} characters` : 'text';
    case 'boolean':
      return 'true or false';
    case 'array':
      if (maxItems === undefined) return 'a list';
      return `a list of ${minItems === maxItems ? maxItems : `${minItems} to ${maxItems}`} items`;
    case 'object':
      return `an object {${Object.keys(shape.properties ?? {}).join(', ')}}`;
    default:
      return 'null';
  }
}

/** Whether a value of the right type is within the shape's own bounds; what it holds is checked apart. */
function isWithinBounds(shape: Shape, value: unknown): boolean {
  if (typeof value === 'number') {
    const { minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Number.MAX_VALUE } = shape;
    return (
      value >= minimum &&
      value > exclusiveMinimum &&
      value <= maximum &&
      (shape.type === 'number' || Number.isInteger(value))
    );
  }
  if (typeof value === 'string') {
    return (
      shape.enum?.includes(value) ??
      (value.length >= (shape.minLength ?? 0) && value.length <= (shape.maxLength ?? Infinity))
    );
  }
  return (
    !Array.isArray(value) || (value.length >= (shape.minItems ?? 0) && value.length <= (shape.maxItems ?? Infinity))
  );
}

function validateFields(
  { properties = {}, required = [] }: Shape,
  fields: Record<string, unknown>,
  place: string,
): void {
  for (const [key, value] of Object.entries(fields)) {
    if (!Object.hasOwn(properties, key)) {
      const remedy = suggest(key, Object.keys(properties));
      throw malformed('unknown_option', `${place} has an unknown name, ${show(key)}. ${remedy}`);
    }
    if (value !== undefined) validate(properties[key], value, `${place}.${key}`);
  }
  for (const key of required) {
    if (fields[key] === undefined) {
      throw malformed('invalid_option', `${place}.${key} is missing. Give ${describe(properties[key])}.`);
    }
  }
}

/** Throws an InputError at the first part of `value` that the schema does not allow. */
export function validate(schema: object, value: unknown, place: string): void {
  const shape: Shape = schema;
  const typed = (shape.anyOf ?? [shape]).filter((branch) => hasType(branch, value));
  const match = typed.find((branch) => isWithinBounds(branch, value));
  if (!match) {
    const choices = typed[0]?.enum;
    const remedy = choices ? suggest(String(value), choices) : `It must be ${describe(shape)}.`;
    const found = Array.isArray(value) && typed.length > 0 ? `has ${value.length} items` : `is ${show(value)}`;
    throw malformed('invalid_option', `${place} ${found}. ${remedy}`);
  }
  if (match.properties) validateFields(match, value as Record<string, unknown>, place);
  if (match.items)
    for (const [i, item] of (value as unknown[]).entries()) validate(match.items, item, `${place}[${i}]`);
}
