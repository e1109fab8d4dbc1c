import { zeros } from '../linalg/matrix.js';
import type { Reading } from './reading.js';
import { impossible, MAX_NUMBERS, malformed, quote, targetTooLarge } from './refusals.js';

type ReadNumber = (view: DataView, at: number, littleEndian: boolean) => number;

const MAGIC = Buffer.from('\x93NUMPY', 'latin1');
const MAX_HEADER_BYTES = 65_536;
const RESAVE = 'Save it again with np.save(path, np.asarray(u, dtype=complex)).';

function readHalf(view: DataView, at: number, littleEndian: boolean): number {
  const bits = view.getUint16(at, littleEndian);
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** x86's long double: a 64-bit significand with its leading bit, then sign and exponent, then six bytes of padding. */
function readExtended(view: DataView, at: number, littleEndian: boolean): number {
  const significand = Number(view.getBigUint64(littleEndian ? at : at + 8, littleEndian)) / 2 ** 63;
  const top = view.getUint16(littleEndian ? at + 8 : at + 6, littleEndian);
  return significand === 0 ? 0 : (top >> 15 ? -1 : 1) * significand * 2 ** ((top & 0x7fff) - 16_383);
}

/** IEEE binary128, the long double of 64-bit ARM. Its upper half holds nearly all that a double can keep. */
function readQuad(view: DataView, at: number, littleEndian: boolean): number {
  const upper = view.getBigUint64(littleEndian ? at + 8 : at, littleEndian);
  const lower = view.getBigUint64(littleEndian ? at : at + 8, littleEndian);
  const top = Number(upper >> 48n);
  const fraction = Number(upper & 0xffff_ffff_ffffn) / 2 ** 48 + Number(lower) / 2 ** 112;
  return (top >> 15 ? -1 : 1) * (1 + fraction) * 2 ** ((top & 0x7fff) - 16_383);
}

/** Both long doubles are called `f16`. Read as the other kind, a number is not finite, absurdly large or near zero. */
function chooseLongDouble(view: DataView, littleEndian: boolean): ReadNumber {
  let hasValue = false;
  for (let at = 0; at < view.byteLength; at += 16) {
    const value = Math.abs(readExtended(view, at, littleEndian));
    const significand = view.getBigUint64(littleEndian ? at : at + 8, littleEndian);
    if (!Number.isFinite(value) || (significand !== 0n && significand >> 63n === 0n)) return readQuad;
    hasValue ||= value > 1e-9;
  }
  return hasValue ? readExtended : readQuad;
}

const READERS: ReadonlyMap<string, ReadNumber> = new Map(
  Object.entries<ReadNumber>({
    b1: (view, at) => view.getUint8(at),
    i1: (view, at) => view.getInt8(at),
    u1: (view, at) => view.getUint8(at),
    i2: (view, at, little) => view.getInt16(at, little),
    u2: (view, at, little) => view.getUint16(at, little),
    i4: (view, at, little) => view.getInt32(at, little),
    u4: (view, at, little) => view.getUint32(at, little),
    i8: (view, at, little) => Number(view.getBigInt64(at, little)),
    u8: (view, at, little) => Number(view.getBigUint64(at, little)),
    f2: readHalf,
    f4: (view, at, little) => view.getFloat32(at, little),
    f8: (view, at, little) => view.getFloat64(at, little),
    f16: readExtended,
  }),
);

export function isNpy(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

function checkLength(bytes: Uint8Array, expected: number, place: string): void {
  if (bytes.length >= expected) return;
  const finding = `${place} is cut short: ${expected} bytes were expected for its header and ${bytes.length} found`;
  throw malformed('invalid_npy', `${finding}. Send the whole file, with curl's --data-binary and not -d.`);
}

function readHeader(bytes: Buffer, place: string): { type: string; shape: number[]; byColumn: boolean; start: number } {
  checkLength(bytes, 12, place);
  const version = bytes[6];
  if (version < 1 || version > 3) throw malformed('invalid_npy', `${place} has .npy version ${version}. ${RESAVE}`);
  const [offset, length] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  checkLength(bytes, offset + length, place);
  const header = bytes.toString('latin1', offset, offset + Math.min(length, MAX_HEADER_BYTES));
  const type = /['"]descr['"]: ?(?:['"]([^'"]*)['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]: ?(True|False)/.exec(header)?.[1];
  const shape = /['"]shape['"]: ?\(([\dL, ]*)\)/.exec(header)?.[1];
  if (!type || order === undefined || shape === undefined) {
    throw malformed('invalid_npy', `${place} has a damaged .npy header: ${quote(header.trim())}. ${RESAVE}`);
  }
  const sizes = (shape.match(/\d+/g) ?? []).map(Number);
  return { type: type[1] ?? 'records', shape: sizes, byColumn: order === 'True', start: offset + length };
}

/** numpy's binary format, versions 1 to 3, of any numeric type and in either order. Pickles are never loaded. */
export function readNpy(input: Uint8Array, place: string): Reading {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const { type, shape, byColumn, start } = readHeader(bytes, place);
  const [, byteOrder, kind, itemBytes] = /^([<>|=]?)([biufc])(\d+)$/.exec(type) ?? [];
  const isComplex = kind === 'c';
  const size = Number(itemBytes) / (isComplex ? 2 : 1);
  const reader = READERS.get(`${isComplex ? 'f' : kind}${size}`);
  if (!reader) throw malformed('invalid_npy', `${place} holds ${quote(type)}, which are not numbers. ${RESAVE}`);
  const axes = shape.length > 2 ? shape.filter((length) => length !== 1) : shape;
  const shown = `(${shape.slice(0, 8).join(', ')})`;
  if (axes.length > 2) {
    const remedy = 'Reshape it to one complex matrix (N, N) or one state (N,).';
    throw impossible('not_square', `${place} has the shape ${shown}. ${remedy}`);
  }
  const [rows = 1, cols = 1] = axes;
  if (!(Math.max(rows, cols, rows * cols) <= MAX_NUMBERS)) throw targetTooLarge(`${place} has the shape ${shown}`);
  const expected = rows * cols * Number(itemBytes);
  const found = bytes.length - start;
  if (found !== expected) {
    const finding = `${place} should have ${expected} bytes of data for ${shown} of ${type}, but has ${found}`;
    const remedy =
      found < expected ? "Send the whole file, with curl's --data-binary and not -d." : 'Save one array to a file.';
    throw malformed('invalid_npy', `${finding} (${start + expected} and ${bytes.length} with the header). ${remedy}`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, expected);
  const littleEndian = byteOrder !== '>';
  const read = size === 16 ? chooseLongDouble(view, littleEndian) : reader;
  const matrix = zeros(rows, cols);
  for (let index = 0; index < rows * cols; index++) {
    const [i, j] = [Math.floor(index / cols), index % cols];
    const at = (byColumn ? j * rows + i : index) * Number(itemBytes);
    const parts = [read(view, at, littleEndian), isComplex ? read(view, at + size, littleEndian) : 0];
    const fault = parts.find((part) => !Number.isFinite(part));
    if (fault !== undefined) {
      throw malformed('invalid_entry', `${place}[${i}][${j}] is ${fault}. Replace it by a finite number.`);
    }
    [matrix.re[index], matrix.im[index]] = parts;
  }
  return { matrix, isComplex };
}
