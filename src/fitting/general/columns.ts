/** Where a gate's entries lie in one block: `offsets` for each value of its qudits, from each of the `bases`. */
interface Offsets {
  bases: Int32Array;
  offsets: Int32Array;
}

function applyToQubit(data: Float64Array, from: number, to: number, stride: number, m: Float64Array): void {
  const ar = m[0];
  const ai = m[1];
  const br = m[2];
  const bi = m[3];
  const cr = m[4];
  const ci = m[5];
  const dr = m[6];
  const di = m[7];
  for (let i = from, end = from + stride; i < to; ) {
    const j = i + stride;
    const xr = data[i];
    const xi = data[i + 1];
    const yr = data[j];
    const yi = data[j + 1];
    data[i] = ar * xr - ai * xi + (br * yr - bi * yi);
    data[i + 1] = ar * xi + ai * xr + (br * yi + bi * yr);
    data[j] = cr * xr - ci * xi + (dr * yr - di * yi);
    data[j + 1] = cr * xi + ci * xr + (dr * yi + di * yr);
    i += 2;
    if (i === end) {
      i += stride;
      end = i + stride;
    }
  }
}

function applyToQutrit(data: Float64Array, from: number, to: number, stride: number, m: Float64Array): void {
  for (let i = from, end = from + stride; i < to; ) {
    const j = i + stride;
    const k = j + stride;
    const xr = data[i];
    const xi = data[i + 1];
    const yr = data[j];
    const yi = data[j + 1];
    const zr = data[k];
    const zi = data[k + 1];
    data[i] = m[0] * xr - m[1] * xi + (m[2] * yr - m[3] * yi) + (m[4] * zr - m[5] * zi);
    data[i + 1] = m[0] * xi + m[1] * xr + (m[2] * yi + m[3] * yr) + (m[4] * zi + m[5] * zr);
    data[j] = m[6] * xr - m[7] * xi + (m[8] * yr - m[9] * yi) + (m[10] * zr - m[11] * zi);
    data[j + 1] = m[6] * xi + m[7] * xr + (m[8] * yi + m[9] * yr) + (m[10] * zi + m[11] * zr);
    data[k] = m[12] * xr - m[13] * xi + (m[14] * yr - m[15] * yi) + (m[16] * zr - m[17] * zi);
    data[k + 1] = m[12] * xi + m[13] * xr + (m[14] * yi + m[15] * yr) + (m[16] * zi + m[17] * zr);
    i += 2;
    if (i === end) {
      i += 2 * stride;
      end = i + stride;
    }
  }
}

/**
 * Applies small gates to blocks: packed matrices of radix^qudits rows and `width` columns, which lie end to end in one
 * array, so that a circuit's columns and all their derivatives pass through a gate in one loop.
 */
export class Columns {
  /** The numbers in one block. */
  readonly length: number;
  private readonly radix: number;
  private readonly strides: number[];
  private readonly placements = new Map<number, Offsets>();
  private adjoint = new Float64Array(18);
  /** The rows of a gate that differ from the identity's: where each goes and ends, and its non-zero terms. */
  private rowOffsets = new Int32Array(0);
  private rowEnds = new Int32Array(0);
  private termOffsets = new Int32Array(0);
  private terms = new Float64Array(0);
  private sums = new Float64Array(0);

  constructor(qudits: number, radix: number, width: number) {
    this.length = 2 * width * radix ** qudits;
    this.radix = radix;
    this.strides = Array.from({ length: qudits }, (_, qudit) => this.length / radix ** (qudit + 1));
  }

  /** Multiplies the blocks between the offsets `from` and `to` by a packed matrix on `qudits`. */
  apply(data: Float64Array, from: number, to: number, matrix: Float64Array, qudits: readonly number[]): void {
    if (qudits.length === 1 && this.radix === 2) applyToQubit(data, from, to, this.strides[qudits[0]], matrix);
    else if (qudits.length === 1 && this.radix === 3) applyToQutrit(data, from, to, this.strides[qudits[0]], matrix);
    else this.applySparse(data, from, to, matrix, this.place(qudits));
  }

  /** The same with the matrix's conjugate transpose. */
  undo(data: Float64Array, from: number, to: number, matrix: Float64Array, qudits: readonly number[]): void {
    if (this.adjoint.length < matrix.length) this.adjoint = new Float64Array(matrix.length);
    const { adjoint } = this;
    const size = Math.sqrt(matrix.length / 2) | 0;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        adjoint[2 * (j * size + i)] = matrix[2 * (i * size + j)];
        adjoint[2 * (j * size + i) + 1] = -matrix[2 * (i * size + j) + 1];
      }
    }
    this.apply(data, from, to, adjoint, qudits);
  }

  private place(qudits: readonly number[]): Offsets {
    let key = 0;
    for (const qudit of qudits) key = key * (this.strides.length + 1) + qudit + 1;
    return this.placements.get(key) ?? this.addPlacement(key, qudits);
  }

  private addPlacement(key: number, qudits: readonly number[]): Offsets {
    const { radix, strides } = this;
    let offsets = [0];
    for (const qudit of qudits) {
      offsets = offsets.flatMap((offset) =>
        Array.from({ length: radix }, (_, digit) => offset + digit * strides[qudit]),
      );
    }
    const bases: number[] = [];
    for (let i = 0; i < this.length; i += 2) {
      if (qudits.every((qudit) => Math.floor(i / strides[qudit]) % radix === 0)) bases.push(i);
    }
    const size = offsets.length;
    if (this.rowEnds.length < size) {
      this.rowOffsets = new Int32Array(size);
      this.rowEnds = new Int32Array(size);
      this.termOffsets = new Int32Array(size * size);
      this.terms = new Float64Array(2 * size * size);
      this.sums = new Float64Array(2 * size);
    }
    const placement = { bases: Int32Array.from(bases), offsets: Int32Array.from(offsets) };
    this.placements.set(key, placement);
    return placement;
  }

  /** Lists the matrix's rows that are not the identity's, and returns how many there are. */
  private listRows(matrix: Float64Array, offsets: Int32Array): number {
    const { rowOffsets, rowEnds, termOffsets, terms } = this;
    const size = offsets.length;
    let rows = 0;
    let count = 0;
    for (let i = 0; i < size; i++) {
      const start = count;
      for (let j = 0, at = 2 * i * size; j < size; j++, at += 2) {
        if (matrix[at] === 0 && matrix[at + 1] === 0) continue;
        terms[2 * count] = matrix[at];
        terms[2 * count + 1] = matrix[at + 1];
        termOffsets[count++] = offsets[j];
      }
      const isOne = terms[2 * start] === 1 && terms[2 * start + 1] === 0;
      if (count === start + 1 && termOffsets[start] === offsets[i] && isOne) {
        count = start;
        continue;
      }
      rowOffsets[rows] = offsets[i];
      rowEnds[rows++] = count;
    }
    return rows;
  }

  /** Entanglers are mostly zeros and ones: CZ changes one row of four, and CSUM only moves six of nine. */
  private applySparse(data: Float64Array, from: number, to: number, matrix: Float64Array, place: Offsets): void {
    const rows = this.listRows(matrix, place.offsets);
    const { rowOffsets, rowEnds, termOffsets, terms, sums, length } = this;
    const { bases } = place;
    if (rows === 1 && rowEnds[0] === 1 && termOffsets[0] === rowOffsets[0]) {
      scaleEntries(data, from + rowOffsets[0], to, length, bases, terms);
      return;
    }
    for (let block = from; block < to; block += length) {
      for (let b = 0; b < bases.length; b++) {
        const base = block + bases[b];
        for (let row = 0, term = 0; row < rows; row++) {
          let re = 0;
          let im = 0;
          for (const end = rowEnds[row]; term < end; term++) {
            const at = base + termOffsets[term];
            re += terms[2 * term] * data[at] - terms[2 * term + 1] * data[at + 1];
            im += terms[2 * term] * data[at + 1] + terms[2 * term + 1] * data[at];
          }
          sums[2 * row] = re;
          sums[2 * row + 1] = im;
        }
        for (let row = 0; row < rows; row++) {
          data[base + rowOffsets[row]] = sums[2 * row];
          data[base + rowOffsets[row] + 1] = sums[2 * row + 1];
        }
      }
    }
  }
}

function scaleEntries(
  data: Float64Array,
  from: number,
  to: number,
  length: number,
  bases: Int32Array,
  factor: Float64Array,
): void {
  const re = factor[0];
  const im = factor[1];
  for (let block = from; block < to; block += length) {
    for (let b = 0; b < bases.length; b++) {
      const at = block + bases[b];
      const x = data[at];
      data[at] = re * x - im * data[at + 1];
      data[at + 1] = re * data[at + 1] + im * x;
    }
  }
}
