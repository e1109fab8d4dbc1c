import { inflateSync } from 'node:zlib';
import { inputTooLarge, MAX_INPUT_BYTES } from '../compressed.js';
import type { Reading } from '../reading.js';
import { MAX_NUMBERS, malformed, quote, targetTooLarge } from '../refusals.js';
import { unlessDamaged } from './archive.js';
import { chooseMember, type Member } from './choice.js';
import { addEntry, emptyGrid, forEachCompressed } from './grid.js';
import { readNumberRun, readStoredArray } from './npy.js';

/** A tagged run of bytes, of which a MAT-file of level 5 is made. */
interface Element {
  type: number;
  data: Buffer;
}

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [CELL, STRUCT, SPARSE, DOUBLE, UINT64, OPAQUE] = [1, 2, 5, 6, 15, 17];
const COMPLEX_FLAG = 0x800;
/** numpy's codes for the types of elements, and for the precisions of level 4. */
const TYPES = [undefined, 'i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'f4', undefined, 'f8', undefined, undefined, 'i8', 'u8'];
const LEVEL_4_TYPES = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const MAX_VARIABLES = 1000;
const MAX_DEPTH = 8;

function isLevel5(bytes: Uint8Array): boolean {
  return ['\x00\x01IM', '\x01\x00MI'].includes(Buffer.from(bytes.subarray(124, HEADER_BYTES)).toString('latin1'));
}

/** Level 4 has no signature. Each variable begins with five integers: type, rows, columns, complexity, name length. */
function level4Header(bytes: Uint8Array): { littleEndian: boolean; fields: number[] } | undefined {
  if (bytes.length < 22) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, 20);
  const littleEndian = view.getUint32(0, true) < 1000;
  const fields = [0, 4, 8, 12, 16].map((at) => view.getUint32(at, littleEndian));
  const [type, , , complexity, nameLength] = fields;
  const code = type - (littleEndian ? 0 : 1000);
  const isType = code >= 0 && code < 60 && code % 10 < 3;
  return isType && complexity < 2 && nameLength > 0 && bytes[19 + nameLength] === 0
    ? { littleEndian, fields }
    : undefined;
}

export function isMat(bytes: Uint8Array): boolean {
  return isLevel5(bytes) || level4Header(bytes) !== undefined;
}

function take(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new Error('it is cut short');
  return bytes.subarray(start, start + length);
}

function nameIn(bytes: Buffer): string {
  return bytes.toString('utf8', 0, 200).split('\0')[0];
}

class MatFile {
  readonly members: Member[] = [];
  private readonly place: string;
  private littleEndian = true;
  private unpacked = 0;
  private visited = 0;

  constructor(place: string) {
    this.place = place;
  }

  readLevel4(file: Buffer): void {
    for (let rest = file; rest.length > 0; ) {
      const header = level4Header(rest);
      if (!header) throw new Error('a variable has no header');
      this.count();
      this.littleEndian = header.littleEndian;
      const [type, rows, cols, complexity, nameLength] = header.fields;
      const precision = LEVEL_4_TYPES[Math.floor(type / 10) % 10];
      const length = rows * cols * Number(precision[1]);
      const name = nameIn(take(rest, 20, nameLength));
      const data = take(rest, 20 + nameLength, length * (1 + complexity));
      rest = rest.subarray(20 + nameLength + data.length);
      this.add(name, type % 10 !== 1 && rows * cols > 1, (place) => {
        const parts = this.numbers(data, precision);
        const [re, im] = [parts.subarray(0, rows * cols), complexity ? parts.subarray(rows * cols) : undefined];
        if (type % 10 === 0) return readStoredArray({ shape: [rows, cols], byColumn: true, re, im }, place);
        // Sparse: columns of rows, columns, real and perhaps imaginary parts. The last row gives the shape.
        const matrix = emptyGrid([re[rows - 1], re[2 * rows - 1]], place);
        for (let at = 0; at < rows - 1; at++) {
          addEntry(matrix, re[at] - 1, re[rows + at] - 1, re[2 * rows + at], re[3 * rows + at] ?? 0, place);
        }
        return { matrix, isComplex: true };
      });
    }
  }

  readLevel5(file: Buffer): void {
    this.littleEndian = file[126] === 0x49;
    for (const element of this.elements(file.subarray(HEADER_BYTES))) {
      this.readVariable(element.type === COMPRESSED ? this.inflate(element.data) : element);
    }
  }

  private count(): void {
    if (++this.visited <= MAX_VARIABLES) return;
    throw malformed('unreadable_file', `${this.place} holds over ${MAX_VARIABLES} variables. Save only the target.`);
  }

  private add(name: string, isArray: boolean, read: (place: string) => Reading): void {
    const place = `${this.place}[${quote(name)}]`;
    this.members.push({ name, read: isArray ? () => read(place) : undefined });
  }

  private word(bytes: Buffer, at: number): number {
    const word = take(bytes, at, 4);
    return this.littleEndian ? word.readUInt32LE() : word.readUInt32BE();
  }

  private *elements(bytes: Buffer): Generator<Element, undefined> {
    for (let at = 0; at < bytes.length; ) {
      const tag = this.word(bytes, at);
      // Up to four bytes may share eight with their tag. All else is padded to eight, unless it is compressed.
      const isSmall = tag >>> 16 > 0;
      const length = isSmall ? tag >>> 16 : this.word(bytes, at + 4);
      yield { type: tag & 0xffff, data: take(bytes, at + (isSmall ? 4 : 8), length) };
      at += isSmall ? 8 : 8 + (tag === COMPRESSED ? length : Math.ceil(length / 8) * 8);
    }
  }

  /** All variables share the one limit. */
  private inflate(data: Buffer): Element {
    try {
      const bytes = inflateSync(data, { maxOutputLength: Math.max(MAX_INPUT_BYTES - this.unpacked, 1) });
      this.unpacked += bytes.length;
      return this.elements(bytes).next().value ?? { type: 0, data: bytes };
    } catch (error) {
      const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
      throw isTooLarge ? inputTooLarge(`${this.place}, once unpacked,`) : error;
    }
  }

  private numbers(data: Buffer, type: string | undefined): Float64Array {
    if (type === undefined) throw new Error('numbers of an unknown type');
    if (data.length > 4 * MAX_NUMBERS * Number(type[1])) throw targetTooLarge(`${this.place} holds too many numbers`);
    return readNumberRun(new DataView(data.buffer, data.byteOffset, data.length), type, this.littleEndian);
  }

  /** Takes in a variable, or what a struct or cell array holds. `path` names one that lies inside another. */
  private readVariable({ type, data }: Element, path?: string, depth: number = 0): void {
    if (type !== MATRIX || depth > MAX_DEPTH) throw new Error('a variable is of no known kind');
    this.count();
    if (data.length === 0) return;
    const elements = this.elements(data);
    const next = (): Element => {
      const { value } = elements.next();
      if (!value) throw new Error('a variable is incomplete');
      return value;
    };
    const run = ({ data: bytes, type: code }: Element = next()): Float64Array => this.numbers(bytes, TYPES[code]);
    const flags = this.word(next().data, 0);
    const kind = flags & 0xff;
    const shape = kind === OPAQUE ? [] : [...run()];
    const own = nameIn(next().data);
    const name = path ?? own;
    // MATLAB keeps the contents of objects in a variable without a name.
    if (name === '') return;
    const size = shape.reduce((product, length) => product * length, 1);
    if (kind === CELL || kind === STRUCT) {
      const [width, names] = kind === STRUCT ? [run()[0], next().data] : [0, undefined];
      let index = 0;
      for (const element of elements) {
        const field = names && nameIn(names.subarray((index * width) % names.length).subarray(0, width));
        this.readVariable(element, field === undefined ? `${name}{${index + 1}}` : `${name}.${field}`, depth + 1);
        index++;
      }
      return;
    }
    const imaginary = (): Float64Array | undefined => (flags & COMPLEX_FLAG ? run() : undefined);
    const readDense = (place: string): Reading => {
      if (size > MAX_NUMBERS) throw targetTooLarge(`${place} has ${size} entries`);
      const [re, im] = [run(), imaginary()];
      if (re.length !== size || (im ?? re).length !== size) throw new Error('an array does not fill its shape');
      return readStoredArray({ shape, byColumn: true, re, im }, place);
    };
    const readSparse = (place: string): Reading => {
      const matrix = emptyGrid(shape, place);
      const [rows, starts, values] = [run(), run(), next()];
      // MATLAB calls the values of a logical matrix doubles, and stores one byte for each.
      const re = values.data.length === starts.at(-1) ? this.numbers(values.data, 'i1') : run(values);
      const im = imaginary();
      forEachCompressed(starts, re.length, place, (j, at) =>
        addEntry(matrix, rows[at], j, re[at], im ? im[at] : 0, place),
      );
      return { matrix, isComplex: true };
    };
    this.add(name, kind >= SPARSE && kind <= UINT64 && size > 1, kind >= DOUBLE ? readDense : readSparse);
  }
}

/** MATLAB's files of levels 4 and 5, which `save` writes up to `-v7`, and so do Octave and `scipy.io.savemat`. */
export function readMat(bytes: Uint8Array, place: string): Reading {
  return unlessDamaged(`${place}, a MAT-file,`, () => {
    const file = new MatFile(place);
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (isLevel5(bytes)) file.readLevel5(buffer);
    else file.readLevel4(buffer);
    return chooseMember(file.members, 'array', place);
  });
}
