import { decompress, inputTooLarge, MAX_INPUT_BYTES } from './compressed.js';
import { isDictionaryText } from './notation/kets.js';
import type { Expected, Reading } from './reading.js';
import { MAX_NUMBERS, malformed, targetTooLarge } from './refusals.js';
import { isZip, openArchive } from './saved/archive.js';
import { severalChoices } from './saved/choice.js';
import { isMat, readMat } from './saved/mat.js';
import { isMatrixMarket, readMatrixMarket } from './saved/matrix-market.js';
import { isNpy, readNpy } from './saved/npy.js';
import { isNpz, readNpz } from './saved/npz.js';
import { isWorkbook, readWorkbook } from './saved/workbook.js';
import { decodeText, tidyText } from './text.js';

/** What a file, or a string that stands for one, turns out to hold. */
export type Content =
  | { kind: 'saved'; read(expected: Expected): Reading }
  | { kind: 'json'; value: unknown }
  | { kind: 'qasm' | 'notation'; text: string };

const QASM_STATEMENT = /(?:^|;)[ \t]{0,80}(?:OPENQASM\b|include ?["']|qreg\s|qubit(?: ?\[\w+\] ?| )\w+ ?;)/im;
const COMMENTS_ABOVE_OBJECT = /^(?:(?:\/\/|#)[^\n]*\n\s*){1,100}(?=\{\s*["'])/;
/** The first bytes of .npy, gzip, zip and a MAT-file, in base64. */
const BASE64_FILE = /^(?:data:[\w/+.-]{0,80};base64,|(?=k05VTVBZ|H4sI|UEsDB|TUFUTEFC))/;
const OTHER_FORMATS: [magic: string, finding: string][] = [
  ['PK\x03\x04', 'a zip archive inside another. Send the inner one'],
  ['\xd0\xcf\x11\xe0', 'an .xls workbook, or one with a password. Save it as plain .xlsx or as CSV'],
  ['MATLAB 7.3 MAT', "a MAT-file of version 7.3. Save it with save(path, 'U', '-v7')"],
  ['\x89HDF', 'an HDF5 file. Save the array with np.save'],
  ['QISKIT', 'a QPY file. Send the circuit as OpenQASM, from qasm2.dumps or qasm3.dumps'],
  ['\x80\x04\x95', 'a Python pickle, which is never loaded. Save the array with np.save'],
  ['\x80\x05\x95', 'a Python pickle, which is never loaded. Save the array with np.save'],
  ['\xef\xbf\xbdNUMPY', 'a .npy file that was damaged by being read as text. Send its bytes, or their base64'],
];
const OTHER_ARCHIVES: [member: string, finding: string][] = [
  ['META-INF/manifest.xml', 'an OpenDocument file. Save the sheet as .xlsx or as CSV'],
  ['xl/workbook.bin', 'an .xlsb workbook. Save it as .xlsx or as CSV'],
  ['/data.pkl', "torch's pickle, which is never loaded. Save tensor.numpy() with np.save"],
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
  if (isMatrixMarket(text)) return { kind: 'saved', read: () => readMatrixMarket(text, place) };
  const json = text === raw ? first : parseJson(text, place);
  if (json instanceof SyntaxError) {
    if (isDictionaryText(text)) return { kind: 'notation', text };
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

function openUnpacked(bytes: Uint8Array, place: string): Content {
  if (isNpy(bytes)) return { kind: 'saved', read: () => readNpy(bytes, place) };
  const head = Buffer.from(bytes.subarray(0, 16)).toString('latin1');
  const other = OTHER_FORMATS.find(([magic]) => head.startsWith(magic));
  if (other) throw malformed('unreadable_file', `${place} is ${other[1]}.`);
  if (isMat(bytes)) return { kind: 'saved', read: () => readMat(bytes, place) };
  return openText(decodeText(bytes), place);
}

function openZip(bytes: Uint8Array, place: string): Content {
  const archive = openArchive(bytes, place);
  if (isWorkbook(archive)) return { kind: 'saved', read: (expected) => readWorkbook(archive, expected, place) };
  if (isNpz(archive)) return { kind: 'saved', read: () => readNpz(archive, place) };
  const names = [...archive.keys()];
  const other = OTHER_ARCHIVES.find(([member]) => names.some((name) => name.endsWith(member)));
  if (other) throw malformed('unreadable_file', `${place} is ${other[1]}.`);
  if (names.length > 1) throw severalChoices(place, 'file', names);
  return openUnpacked(archive.get(names[0])?.() ?? new Uint8Array(), place);
}

/** Tells the kind of a file from its content alone. */
export function openFile(input: Uint8Array | string, place: string): Content {
  if (input.length > MAX_INPUT_BYTES) throw inputTooLarge(place);
  const binary = typeof input === 'string' ? binaryOf(input) : input;
  if (binary === undefined) return openText(String(input).replace(/^\ufeff/, ''), place);
  const bytes = decompress(binary);
  return isZip(bytes) ? openZip(bytes, place) : openUnpacked(bytes, place);
}
