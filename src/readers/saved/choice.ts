import { joinRealAndImaginary } from '../objects.js';
import type { Reading } from '../reading.js';
import { malformed, quote } from '../refusals.js';

/** An array, variable or sheet of a saved file. One that cannot be a target, such as text or one number, has no `read`. */
export interface Member {
  name: string;
  read?: () => Reading;
}

const LISTED = 8;

export function listNames(names: readonly string[]): string {
  const more = names.length > LISTED ? ` and ${names.length - LISTED} more` : '';
  return `${names.slice(0, LISTED).map(quote).join(', ')}${more}`;
}

export function severalChoices(place: string, noun: string, names: readonly string[]): Error {
  const finding = `${place} holds ${names.length} ${noun}s: ${listNames(names)}`;
  return malformed('ambiguous_input', `${finding}. Save the one to compile in a file of its own.`);
}

/** Two members named like `re` and `im`, or `U_real` and `U_imag`. */
function readParts(members: readonly Member[], place: string): Reading | undefined {
  const [re, im] = [/(?<![a-z])re(?:al)?(?![a-z])/i, /(?<![a-z])im(?:ag(?:inary)?)?(?![a-z])/i].map((word) => {
    const member = members.find(({ name }) => word.test(name));
    return { read: member?.read, rest: member?.name.replace(word, '') };
  });
  if (members.length !== 2 || !re.read || !im.read || re.read === im.read || re.rest !== im.rest) return undefined;
  return joinRealAndImaginary(re.read(), im.read(), place);
}

/** The one target among a file's members. */
export function chooseMember(members: readonly Member[], noun: string, place: string): Reading {
  const arrays = members.filter(({ read }) => read);
  const others = members.filter(({ read }) => !read).map(({ name }) => name);
  if (arrays.length === 0) {
    const found = others.length > 0 ? `, only ${listNames(others)}` : '';
    throw malformed('empty_input', `${place} holds no ${noun} of numbers${found}. Save a matrix or a state.`);
  }
  const reading = arrays.length === 1 ? arrays[0].read?.() : readParts(arrays, place);
  const names = arrays.map(({ name }) => name);
  if (!reading) throw severalChoices(place, noun, names);
  if (others.length === 0) return reading;
  const warning = `${place} was read from ${listNames(names)}; what stands in ${listNames(others)} was not used.`;
  return { ...reading, warnings: [...(reading.warnings ?? []), warning] };
}
