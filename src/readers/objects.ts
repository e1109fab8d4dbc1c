import { zeros } from '../linalg/matrix.js';
import { decompress } from './compressed.js';
import { asKet, isBasisKey } from './labels.js';
import type { Reading } from './reading.js';
import { describeValue, MAX_NUMBERS, malformed, quote, targetTooLarge } from './refusals.js';
import { complexFields, isList, readEntry, readRows } from './rows.js';
import { isNpy, readNpy } from './saved/npy.js';

type Fields = Record<string, unknown>;

function dimensionsOf(value: unknown): number[] | undefined {
  return Array.isArray(value) && value.every(Number.isInteger) ? value : undefined;
}

/** What Qiskit's `RuntimeEncoder` makes of an array (base64 of zlib of .npy), an `Operator` or a `Statevector`. */
function readQiskitRuntime(fields: Fields, place: string): Reading {
  const isWrapped = fields.__type__ === 'settings' && ['Operator', 'Statevector'].includes(fields.__class__ as string);
  const settings: Fields = isWrapped ? Object(fields.__value__) : {};
  const { __type__: type, __value__: content }: Fields = isWrapped ? Object(settings.data) : fields;
  const marks = { fromQiskit: true, dimensions: dimensionsOf(settings.input_dims ?? settings.dims) };
  if (type === 'ndarray' && isList(content)) return { ...readRows(content, place), ...marks };
  const bytes = type === 'ndarray' && typeof content === 'string' && decompress(Buffer.from(content, 'base64'));
  if (bytes && isNpy(bytes)) return { ...readNpy(bytes, place), ...marks };
  const finding = `${place} is Qiskit's JSON for ${describeValue(fields.__class__ ?? type)}, with no array to read`;
  throw malformed('invalid_target', `${finding}. Encode Operator(circuit).data, or send qasm2.dumps(circuit).`);
}

function readCirq(fields: Fields, place: string): Reading {
  if (fields.cirq_type === 'MatrixGate' && isList(fields.matrix)) {
    return { ...readRows(fields.matrix, `${place}.matrix`), dimensions: dimensionsOf(fields.qid_shape) };
  }
  const finding = `${place} is Cirq's JSON for ${describeValue(fields.cirq_type)}, with no matrix to read`;
  throw malformed('invalid_target', `${finding}. Send cirq.to_json(cirq.unitary(circuit)), or cirq.qasm(circuit).`);
}

export function joinRealAndImaginary(real: Reading, imaginary: Reading, place: string): Reading {
  const [a, b] = [real.matrix, imaginary.matrix];
  if (a.rows !== b.rows || a.cols !== b.cols) {
    const finding = `${place} has ${a.rows} × ${a.cols} real parts but ${b.rows} × ${b.cols} imaginary ones`;
    throw malformed('ragged_rows', `${finding}. Give both in the same shape.`);
  }
  if (a.im.some(Boolean) || b.im.some(Boolean)) {
    throw malformed('invalid_entry', `${place} has complex numbers among its parts. Give real numbers in both.`);
  }
  if (JSON.stringify(real.labels) !== JSON.stringify(imaginary.labels)) {
    throw malformed('ambiguous_input', `${place} labels its real and imaginary parts differently. Label both alike.`);
  }
  return { ...real, matrix: { ...a, im: b.re }, isComplex: true };
}

/** Amplitudes by basis state, such as `{"00": 0.6, "11": [0, 0.8]}`. */
function isDictionary(value: object): boolean {
  const keys = ArrayBuffer.isView(value) || Array.isArray(value) ? [] : Object.keys(value);
  return keys.length > 0 && keys.every(isBasisKey);
}

function readDictionary(fields: Fields, place: string): Reading {
  const keys = Object.keys(fields);
  if (keys.length > MAX_NUMBERS) throw targetTooLarge(`${place} has ${keys.length} amplitudes`);
  const matrix = zeros(keys.length, 1);
  keys.forEach((key, i) => {
    [matrix.re[i], matrix.im[i]] = readEntry(fields[key], () => `${place}[${quote(key)}]`);
  });
  return { matrix, labels: { rows: keys.map(asKet) } };
}

/** The library's own `Matrix`. */
function readFlat(rows: number, cols: number, re: ArrayLike<unknown>, im: ArrayLike<unknown>, place: string): Reading {
  if (rows * cols > MAX_NUMBERS) throw targetTooLarge(`${place} is ${rows} × ${cols}`);
  if (rows < 1 || cols < 1 || re.length !== rows * cols || im.length !== rows * cols) {
    const finding = `${place} is ${rows} × ${cols} but has ${re.length} real and ${im.length} imaginary parts`;
    throw malformed('ragged_rows', `${finding}. Give one of each for every entry.`);
  }
  const pairs = Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (_, j) => [re[i * cols + j], im[i * cols + j]]),
  );
  return readRows(pairs, place);
}

/** Whether an object claims to be some tool's matrix or state. */
export function isArrayObject(value: object): boolean {
  const isTagged = '__type__' in value || 'cirq_type' in value || 'cols' in value;
  return isTagged || complexFields(value) !== undefined || isDictionary(value);
}

/** A matrix or state that some tool wrote as an object; `undefined` when it is no such thing. */
export function readObject(value: object, place: string): Reading | undefined {
  const fields = value as Fields;
  if (fields.__type__ !== undefined) return readQiskitRuntime(fields, place);
  if (fields.cirq_type !== undefined) return readCirq(fields, place);
  const { rows, cols, re, im } = fields;
  if (Number.isInteger(rows) && Number.isInteger(cols) && isList(re) && isList(im)) {
    return readFlat(Number(rows), Number(cols), re, im, place);
  }
  if (isDictionary(value)) return readDictionary(fields, place);
  const [real, imaginary] = complexFields(value) ?? [];
  if (!isList(real) || !isList(imaginary)) return undefined;
  return joinRealAndImaginary(readRows(real, `${place}.real`), readRows(imaginary, `${place}.imag`), place);
}
