import type { Static, TObject, TSchema } from 'typebox';
import { Compile } from 'typebox/schema';
import { InputError } from '../base/input-error.js';
import { show, suggest } from '../base/suggest.js';
import { validate } from '../job/options/validate.js';
import { isRecord, parseJson } from './body/json.js';
import { Problem } from './problem.js';
import { OPTIONS_TITLE, PLAIN_OPTIONS } from './schemas/requests.js';
import { TARGET_TITLE } from './schemas/target.js';

export type RequestPart = 'body' | 'form' | 'querystring' | 'params' | 'headers';

const PARTS = {
  body: { noun: 'field', place: (name: string) => name },
  form: { noun: 'field', place: (name: string) => `The part named ${name}` },
  querystring: { noun: 'parameter', place: (name: string) => `?${name}` },
  params: { noun: 'parameter', place: (name: string) => `The path's ${name}` },
  headers: { noun: 'header', place: (name: string) => `The header ${name}` },
};

interface Shape {
  type?: string;
  anyOf?: Shape[];
  description?: string;
  title?: string;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TRUTHS = new Map([
  ['true', true],
  ['1', true],
  ['', true],
  ['false', false],
  ['0', false],
]);

/** The value that a piece of a URL or form stands for. Text that fits none of the schema's types stays as it is. */
function coerce(schema: Shape, text: unknown, place: string): unknown {
  if (typeof text !== 'string') return text;
  const allows = (type: string): boolean => (schema.anyOf ?? [schema]).some((shape) => shape.type === type);
  if (allows('null') && text === 'null') return null;
  if (allows('boolean')) return TRUTHS.get(text.toLowerCase()) ?? text;
  if ((allows('number') || allows('integer')) && NUMBER.test(text)) return Number(text);
  if ((allows('object') || allows('array')) && /^\s*[[{]/.test(text)) return parseJson(text, place);
  if (allows('array') && !allows('string')) return text === '' ? [] : text.split(',');
  return text;
}

type FieldCheck = (value: unknown, place: string) => void;

function createFieldCheck(schema: TSchema, code: string): FieldCheck {
  const { title, description }: Shape = schema;
  // The readers check a target, and say much more about it than a schema can.
  if (title === TARGET_TITLE) return () => {};
  if (title === OPTIONS_TITLE) return (value) => validate(schema, value, 'options');
  const validator = Compile(schema);
  return (value, place) => {
    try {
      // It explains a mismatch in the words that options are refused in, but knows nothing of patterns and maps.
      validate(schema, value, place);
    } catch (error) {
      throw error instanceof InputError ? new Problem(400, code, error.message) : error;
    }
    if (typeof value === 'string' && /\p{Surrogate}/u.test(value)) {
      throw new Problem(
        400,
        code,
        `${place} is ${show(value)}, which holds half of a surrogate pair. Send whole characters.`,
      );
    }
    if (validator.Check(value)) return;
    throw new Problem(400, code, `${place} is ${show(value)}, which is not allowed. ${description}`);
  };
}

function remedyForUnknown(name: string, names: string[]): string {
  if (names.length === 0) return 'This route takes none.';
  if (names.includes('options') && Object.hasOwn(PLAIN_OPTIONS, name)) {
    return `It is an option: write {"options": {${show(name)}: …}}.`;
  }
  return suggest(name, names);
}

/**
 * Makes the check of one part of a request: it gives the checked value, or throws at the first fault. Bodies are taken
 * strictly; elsewhere, text is read as the type that the schema asks for.
 */
export function createCheck<Schema extends TObject>(
  schema: Schema,
  part: RequestPart,
): (input: unknown) => Static<Schema> {
  const { noun, place } = PARTS[part];
  const fields = new Map(
    Object.entries(schema.properties).map(([name, field]) => [
      part === 'headers' ? name.toLowerCase() : name,
      { shape: field as Shape, check: createFieldCheck(field, `invalid_${noun}`) },
    ]),
  );
  const names = [...fields.keys()];
  const required: readonly string[] = schema.required ?? [];
  return (input) => {
    if (!isRecord(input)) {
      throw new Problem(400, 'invalid_body', `The body is ${show(input)}. Send a JSON object {${names.join(', ')}}.`);
    }
    for (const name in input) {
      const field = fields.get(name);
      if (field) {
        if (part !== 'body') input[name] = coerce(field.shape, input[name], place(name));
        field.check(input[name], place(name));
      } else if (part !== 'headers') {
        throw new Problem(
          400,
          `unknown_${noun}`,
          `There is no ${noun} ${show(name)}. ${remedyForUnknown(name, names)}`,
        );
      }
    }
    const missing = required.find((name) => input[name] === undefined);
    if (missing) {
      const detail = `${place(missing)} is missing. ${fields.get(missing)?.shape.description}`;
      throw new Problem(400, `missing_${noun}`, detail);
    }
    return input as Static<Schema>;
  };
}
