import type { Reading } from '../reading.js';
import { malformed, quote } from '../refusals.js';
import { severalChoices } from '../saved/choice.js';

/** QuTiP's line above a matrix. In a notebook, the LaTeX follows on the same line. */
export const QUTIP_HEADER = /Quantum object: (?:(?!\\begin|Qobj data)[^$\n]){0,2000}/;

function readQutipHeader(text: string, place: string): Pick<Reading, 'dimensions'> {
  const header = QUTIP_HEADER.exec(text)?.[0] ?? '';
  const type = /type ?= ?'?([\w-]+)/.exec(header)?.[1] ?? 'oper';
  if (type !== 'oper' && type !== 'ket') {
    const remedy = type === 'bra' ? 'Send its ket, from dag().' : 'Send an operator or a ket.';
    throw malformed('invalid_target', `${place} is a QuTiP object of the type ${quote(type)}. ${remedy}`);
  }
  return { dimensions: /dims ?= ?\[\[([\d, ]+)\]/.exec(header)?.[1].split(',').map(Number) };
}

/** Octave's text files name each variable and its layout in comments. */
function checkOctaveHeader(text: string, place: string): void {
  const variables = [...text.matchAll(/^# name: (\w+)\n# type: (.*)(\n# ndims)?/gm)];
  if (variables.length > 1)
    throw severalChoices(
      place,
      'variable',
      variables.map(([, name]) => name),
    );
  const [, , type, isByColumn] = variables[0] ?? [];
  if (type === undefined || (/^(?:float )?(?:complex )?matrix *$/.test(type) && !isByColumn)) return;
  const finding = `${place} is Octave's text for the type ${quote(type)}`;
  throw malformed('unreadable_file', `${finding}. Save it with save('-v7', path, 'U').`);
}

/** Obeys what tools state above their numbers, in lines that would otherwise pass for titles and comments. */
export function readToolHeader(text: string, place: string): Pick<Reading, 'dimensions'> {
  checkOctaveHeader(text, place);
  return readQutipHeader(text, place);
}
