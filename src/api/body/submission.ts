import { type Static, Type } from 'typebox';
import { show } from '../../base/suggest.js';
import { mainName } from '../../job/options/layers.js';
import { decompress } from '../../readers/compressed.js';
import { isDictionaryText } from '../../readers/notation/kets.js';
import { isArrayObject } from '../../readers/objects.js';
import { decodeText } from '../../readers/text.js';
import { Problem } from '../problem.js';
import { PLAIN_OPTIONS, SubmitBody, SubmitQuery } from '../schemas/requests.js';
import { createCheck } from '../validation.js';
import { isRecord, parseJson } from './json.js';
import type { OpenBody } from './open.js';

/** A request to compile, in whichever of the three forms it came. `target` is a file's bytes, or as JSON had it. */
export type Submission = Omit<Static<typeof SubmitBody>, 'target' | 'options'> & {
  target: unknown;
  options: Record<string, unknown>;
};

type Fields = Record<string, unknown>;

const checkBody = createCheck(SubmitBody, 'body');
const checkForm = createCheck(Type.Object({ target: Type.Optional(Type.String()), ...SubmitQuery.properties }), 'form');

function missingTarget(found: string): Problem {
  const remedy = 'Send {"target": {"named": "toffoli"}}, a file as the whole body, or a form with a part named target.';
  return new Problem(400, 'missing_target', `target is missing: ${found}. ${remedy}`);
}

/** The JSON object that some bytes hold, if they do. */
function readObject(bytes: Uint8Array, place: string): Fields | undefined {
  const text = decodeText(decompress(bytes)).trim();
  if (text === '') throw missingTarget(`${place.toLowerCase()} is empty`);
  // Braces around anything but a name and a colon are Mathematica's. Windows' shell leaves single quotes in.
  if (!/^'?\{\s*(\}$|"|\\?['"]?\w+\\?['"]?\s*:)/.test(text)) return undefined;
  try {
    return parseJson(text, place) as Fields;
  } catch (error) {
    // A Python dictionary of real and imaginary parts, or of amplitudes, is for the readers.
    if (/^\{\s*'(re|real|im|imag)'/.test(text) || isDictionaryText(text)) return undefined;
    throw error;
  }
}

function fromBytes(bytes: Uint8Array): Fields {
  const object = readObject(bytes, 'The body');
  if (!object) return { target: bytes };
  if (Object.hasOwn(object, 'target')) return checkBody(object);
  if (isArrayObject(object)) return { target: bytes };
  const keys = Object.keys(object);
  throw missingTarget(keys.length > 0 ? `the body is an object with the keys ${show(keys)}` : 'the body is {}');
}

/** Lays the fields and options of a query or form over a request. */
function overlay(request: Fields, flat: Fields): Fields {
  const { options: text, ...rest } = flat;
  const listed = text === undefined || text === '' ? {} : parseJson(String(text), 'options');
  if (!isRecord(listed)) {
    throw new Problem(400, 'invalid_option', `options is ${show(listed)}. Give an object, such as {"timeout": 5}.`);
  }
  const entries = Object.entries(rest);
  const isOption = ([name]: [string, unknown]): boolean => Object.hasOwn(PLAIN_OPTIONS, name);
  const options = [listed, Object.fromEntries(entries.filter(isOption))].reduce(
    (below, above) => {
      const replaced = Object.keys(above).map(mainName);
      return {
        ...Object.fromEntries(Object.entries(below).filter(([name]) => !replaced.includes(mainName(name)))),
        ...above,
      };
    },
    (request.options ?? {}) as Fields,
  );
  return { ...request, ...Object.fromEntries(entries.filter((entry) => !isOption(entry))), options };
}

function fromForm(parts: [string, Uint8Array][]): Fields {
  const names = parts.map(([name]) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined) {
    throw new Problem(400, 'invalid_multipart', `The form has two parts named ${show(repeated)}. Send one.`);
  }
  const file = parts.find(([name]) => name === 'target')?.[1];
  if (!file) throw missingTarget(`the form has the parts ${show(names)}`);
  const object = readObject(file, 'The part named target');
  const request = object && Object.hasOwn(object, 'target') ? checkBody(object) : { target: file };
  // Browsers send the fields that were left empty.
  const filled = parts.filter(([name, bytes]) => name !== 'target' && bytes.length > 0);
  return overlay(request, checkForm(Object.fromEntries(filled.map(([name, bytes]) => [name, decodeText(bytes)]))));
}

/** The bytes decide what the body is. What the checked `query` gives replaces what the body gives. */
export function readSubmission(body: OpenBody, query: Fields): Submission {
  return overlay('parts' in body ? fromForm(body.parts) : fromBytes(body.bytes), query) as Submission;
}
