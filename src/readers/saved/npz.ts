import type { Reading } from '../reading.js';
import { malformed, quote } from '../refusals.js';
import type { Archive } from './archive.js';
import { chooseMember, type Member } from './choice.js';
import { addEntry, emptyGrid, forEachCompressed } from './grid.js';
import { isNpy, readNpy, readNpyArray, readNpyHeader, type StoredArray } from './npy.js';

export function isNpz(archive: Archive): boolean {
  return archive.size > 0 && [...archive.keys()].every((name) => name.endsWith('.npy'));
}

function unpack(archive: Archive, name: string, place: string): Uint8Array {
  const bytes = archive.get(`${name}.npy`)?.();
  if (bytes && isNpy(bytes)) return bytes;
  throw malformed('invalid_npy', `${place} has no readable array ${quote(name)}. Save it again with np.savez.`);
}

/** The place among the stored numbers of the one with these indices. */
function offsetOf({ shape, byColumn }: StoredArray, ...indices: number[]): number {
  const axes = byColumn ? [...shape.keys()].reverse() : [...shape.keys()];
  return axes.reduce((offset, axis) => offset * shape[axis] + indices[axis], 0);
}

/** What `scipy.sparse.save_npz` writes, in each of its five layouts. */
function readSparse(archive: Archive, place: string): Reading {
  const array = (name: string): StoredArray => readNpyArray(unpack(archive, name, place), `${place}[${quote(name)}]`);
  const stored = unpack(archive, 'format', place);
  const start = readNpyHeader(stored, place).start;
  const format = Buffer.from(stored.subarray(start, start + 12))
    .toString('latin1')
    .replaceAll('\0', '');
  const shape = [...array('shape').re];
  // A compressed vector is stored as one row.
  const matrix = emptyGrid(format === 'csr' && shape.length === 1 ? [1, ...shape] : shape, place);
  const data = array('data');
  const add = (i: number, j: number, at: number): void =>
    addEntry(matrix, i, j, data.re[at], data.im?.[at] ?? 0, place);
  if (format === 'coo' && archive.has('coords.npy')) {
    const coords = array('coords');
    const along = (axis: number, at: number): number =>
      axis < shape.length ? coords.re[offsetOf(coords, axis, at)] : 0;
    for (const at of data.re.keys()) add(along(0, at), along(1, at), at);
  } else if (format === 'coo') {
    const [rows, cols] = [array('row').re, array('col').re];
    for (const at of data.re.keys()) add(rows[at], cols[at], at);
  } else if (format === 'dia') {
    for (const [k, offset] of array('offsets').re.entries()) {
      const end = Math.min(data.shape[1], matrix.cols, matrix.rows + offset);
      for (let j = Math.max(offset, 0); j < end; j++) add(j - offset, j, offsetOf(data, k, j));
    }
  } else if (['csr', 'csc', 'bsr'].includes(format)) {
    const indices = array('indices').re;
    const [count, height = 1, width = 1] = data.shape;
    forEachCompressed(array('indptr').re, Math.min(count, data.re.length), place, (line, at) => {
      const [i, j] = format === 'csc' ? [indices[at], line] : [line, indices[at]];
      for (let cell = 0; cell < height * width; cell++) {
        const [down, across] = [Math.floor(cell / width), cell % width];
        add(i * height + down, j * width + across, offsetOf(data, at, down, across));
      }
    });
  } else {
    throw malformed('invalid_npy', `${place} has the sparse format ${quote(format)}. Save toarray() with np.save.`);
  }
  return { matrix, isComplex: true };
}

/** What `np.savez` and `np.savez_compressed` write. */
export function readNpz(archive: Archive, place: string): Reading {
  if (['format.npy', 'shape.npy', 'data.npy'].every((name) => archive.has(name))) return readSparse(archive, place);
  const members = [...archive.keys()].map((file): Member => {
    const name = file.slice(0, -'.npy'.length);
    const [bytes, inner] = [unpack(archive, name, place), `${place}[${quote(name)}]`];
    const { shape } = readNpyHeader(bytes, inner);
    // An array of strings counts: it may label the other.
    return { name, read: shape.some((length) => length > 1) ? () => readNpy(bytes, inner) : undefined };
  });
  return chooseMember(members, 'array', place);
}
