import type { Matrix } from '../linalg/matrix.js';
import { type Content, openFile } from './file.js';
import { placeByLabels } from './labels.js';
import { readNotation } from './notation/notation.js';
import { readObject } from './objects.js';
import type { Expected, Reading } from './reading.js';
import { describeValue, malformed } from './refusals.js';
import { isList, readRows } from './rows.js';
import { settleShape } from './shape.js';

function readData(value: unknown, expected: Expected, place: string): Reading {
  if (isList(value)) return readRows(value, place);
  const reading = typeof value === 'object' && value !== null ? readObject(value, place) : undefined;
  if (reading) return reading;
  const remedy = `Give a list of ${expected === 'state' ? 'amplitudes' : 'rows'}, or the same as text.`;
  throw malformed('invalid_target', `${place} is ${describeValue(value)}. ${remedy}`);
}

function readAsLaidOut(content: Content, expected: Expected, place: string): Reading {
  switch (content.kind) {
    case 'saved':
      return content.read(expected);
    case 'json':
      return readData(content.value, expected, place);
    case 'notation':
      return readNotation(content.text, expected, place);
    case 'qasm':
      throw malformed('invalid_target', `${place} is an OpenQASM program, not numbers. Send it as target.qasm.`);
  }
}

/** The square matrix, or the state as one column, that a file holds. `radix` says how to count a label such as |10⟩. */
export function readContent(content: Content, expected: Expected, place: string, radix?: number): Reading {
  return settleShape(placeByLabels(readAsLaidOut(content, expected, place), place, radix), expected, place);
}

/** The same for any value of a request: lists of entries, a tool's object, text or bytes. */
export function readNumbers(value: unknown, expected: Expected, place: string, radix?: number): Reading {
  const isFile = typeof value === 'string' || value instanceof Uint8Array;
  return readContent(isFile ? openFile(value, place) : { kind: 'json', value }, expected, place, radix);
}

/** A square matrix in any notation, as given: it is not checked to be unitary. */
export function readMatrixValue(value: unknown, place: string): Matrix {
  return readNumbers(value, 'matrix', place).matrix;
}
