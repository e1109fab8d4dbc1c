import { decompress, inputTooLarge, MAX_INPUT_BYTES } from './compressed.js';
import { isNpy } from './npy.js';
import { MAX_NUMBERS, malformed, targetTooLarge } from './refusals.js';
import { decodeText, tidyText } from './text.js';

/** What a file, or a string that stands for one, turns out to hold. */
export type Content =
  { kind: 'npy'; bytes: Uint8Array } | { kind: 'json'; value: unknown } | { kind: 'qasm' | 'notation'; text: string };

const QASM_STATEMENT = /(?:^|;)[ \t]{0,80}(?:OPENQASM\b|include ?["']|qreg\s|qubit(?: ?\[\w+\] ?| )\w+ ?;)/im;
const COMMENTS_ABOVE_OBJECT = /^(?:(?:\/\/|#)[^\n]*\n\s*){1,100}(?=\{\s*["'])/;
/** The first bytes of .npy and of gzip, in base64. */
const BASE64_FILE = /^(?:data:[\w/+.-]{0,80};base64,|(?=k05VTVBZ|H4sI))/;
const OTHER_FORMATS: [magic: string, finding: string][] = [
  ['PK\x03\x04', 'a zip archive, such as .npz or .xlsx. Save one array with np.save, or the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['MATLAB 5.0 MAT', 'a MAT-file. Save the matrix with writematrix, or paste its display'],
  ['MATLAB 7.3 MAT', 'a MAT-file. Save the matrix with writematrix, or paste its display'],
  ['QISKIT', 'a QPY file. Send the circuit as OpenQASM, from qasm2.dumps or qasm3.dumps'],
  ['\x80\x04\x95', 'a Python pickle, which is never loaded. Save the array with np.save'],
  ['\x80\x05\x95', 'a Python pickle, which is never loaded. Save the array with np.save'],
  ['\xef\xbf\xbdNUMPY', 'a .npy file that was damaged by being read as text. Send its bytes, or their base64'],
];

/** Parsing builds a value for every bracket and comma outside a string, so they are counted first. */
function checkJsonSize(text: string, place: string): void {
  let [count, isQuoted] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (character === '\\') at++;
    else if (!isQuoted && (character === ',' || character === '[' || character === '{')) count++;
    if (count > 4 * MAX_NUMBERS) throw targetTooLarge(`${place} has more than ${MAX_NUMBERS} numbers`);
  }
}

/** The value of a JSON text, the fault of an object that is not valid, or nothing for any other text. */
function parseJson(text: string, place: string): { value: unknown } | SyntaxError | undefined {
  const trimmed = text.trim().replace(COMMENTS_ABOVE_OBJECT, '');
  const isObject = /^\{\s*["'}]/.test(trimmed);
  if (!isObject && !/^[["]/.test(trimmed)) return undefined;
  checkJsonSize(trimmed, place);
  try {
    // Python prints a dictionary as JSON but for its quotes.
    return { value: JSON.parse(isObject && !trimmed.includes('"') ? trimmed.replaceAll("'", '"') : trimmed) };
  } catch (error) {
    return isObject ? (error as SyntaxError) : undefined;
  }
}

function openText(raw: string, place: string): Content {
  // JSON first: tidying would change the quotes inside its strings.
  const first = parseJson(raw, place);
  const value = first && 'value' in first ? first.value : raw;
  if (typeof value !== 'string') return { kind: 'json', value };
  const text = tidyText(value);
  if (text.trim() === '') throw malformed('empty_input', `${place} is empty. Give a matrix, a state or OpenQASM.`);
  const json = text === raw ? first : parseJson(text, place);
  if (json instanceof SyntaxError) {
    throw malformed('invalid_json', `${place} is not valid JSON: ${json.message}. Correct it and send it again.`);
  }
  if (json) return { kind: 'json', value: json.value };
  return { kind: QASM_STATEMENT.test(text) ? 'qasm' : 'notation', text };
}

/** The bytes that a string stands for, when it carries a binary file. */
function binaryOf(text: string): Uint8Array | undefined {
  if (text.startsWith('\x93NUMPY')) return Buffer.from(text, 'latin1');
  if (text.startsWith('\ufffdNUMPY')) return Buffer.from(text);
  const prefix = BASE64_FILE.exec(text)?.[0];
  return prefix === undefined ? undefined : Buffer.from(text.slice(prefix.length), 'base64');
}

/** Tells the kind of a file from its content alone. */
export function openFile(input: Uint8Array | string, place: string): Content {
  if (input.length > MAX_INPUT_BYTES) throw inputTooLarge(place);
  const binary = typeof input === 'string' ? binaryOf(input) : input;
  if (binary === undefined) return openText(String(input).replace(/^\ufeff/, ''), place);
  const bytes = decompress(binary);
  if (isNpy(bytes)) return { kind: 'npy', bytes };
  const head = Buffer.from(bytes.subarray(0, 16)).toString('latin1');
  const other = OTHER_FORMATS.find(([magic]) => head.startsWith(magic));
  if (other) throw malformed('unreadable_file', `${place} is ${other[1]}.`);
  return openText(decodeText(bytes), place);
}
