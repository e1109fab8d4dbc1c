import { type Matrix, zeros } from '../../linalg/matrix.js';
import { type ControlledGate, IDENTITY, type Single, times } from './controlled-gate.js';

/** What is left of a zero by cos(π/2) and the like. */
const NOISE = 2e-16;
/** A row's factor only shrinks, by at most √2 a gate. It is folded into the row long before it could underflow. */
const LEAST_FACTOR = 1e-60;

/** The true row is `entries` (re, im, re, im…) times the factor re + i·im. */
interface Row {
  entries: Float64Array;
  re: number;
  im: number;
}

function foldFactor(row: Row): void {
  const { entries, re, im } = row;
  for (let k = 0; k < entries.length; k += 2) {
    const x = entries[k];
    entries[k] = re * x - im * entries[k + 1];
    entries[k + 1] = re * entries[k + 1] + im * x;
  }
  row.re = 1;
  row.im = 0;
}

/**
 * Applies [[a, b], [c, d]] to two rows, for |a| ≥ |b|, as a fast Givens rotation: a and d go into the rows' factors, so
 * each entry costs one complex multiplication, and a diagonal gate none.
 */
function rotate(top: Row, bottom: Row, gate: Single): void {
  const ar = gate[0] * top.re - gate[1] * top.im;
  const ai = gate[0] * top.im + gate[1] * top.re;
  const dr = gate[6] * bottom.re - gate[7] * bottom.im;
  const di = gate[6] * bottom.im + gate[7] * bottom.re;
  if (Math.abs(gate[2]) + Math.abs(gate[3]) > NOISE) {
    const br = gate[2] * bottom.re - gate[3] * bottom.im;
    const bi = gate[2] * bottom.im + gate[3] * bottom.re;
    const cr = gate[4] * top.re - gate[5] * top.im;
    const ci = gate[4] * top.im + gate[5] * top.re;
    const aa = ar * ar + ai * ai;
    const dd = dr * dr + di * di;
    const [pr, pi] = [(br * ar + bi * ai) / aa, (bi * ar - br * ai) / aa];
    const [qr, qi] = [(cr * dr + ci * di) / dd, (ci * dr - cr * di) / dd];
    const x = top.entries;
    const y = bottom.entries;
    for (let k = 0; k < x.length; k += 2) {
      const xr = x[k];
      const xi = x[k + 1];
      const yr = y[k];
      const yi = y[k + 1];
      x[k] = xr + pr * yr - pi * yi;
      x[k + 1] = xi + pr * yi + pi * yr;
      y[k] = yr + qr * xr - qi * xi;
      y[k + 1] = yi + qr * xi + qi * xr;
    }
  }
  top.re = ar;
  top.im = ai;
  bottom.re = dr;
  bottom.im = di;
  if (Math.abs(ar) + Math.abs(ai) < LEAST_FACTOR) foldFactor(top);
  if (Math.abs(dr) + Math.abs(di) < LEAST_FACTOR) foldFactor(bottom);
}

/**
 * Multiplies steps out. Runs of single-qubit gates are fused, and permutations and phases (CNOT, Toffoli, CZ, RZ) touch
 * no entry: they exchange rows and change their factors.
 */
export class Product {
  private readonly rows: Row[];
  private readonly waiting: Single[];

  constructor(qubits: number) {
    const size = 2 ** qubits;
    const store = new Float64Array(2 * size * size);
    this.rows = Array.from({ length: size }, (_, i) => {
      store[2 * (i * size + i)] = 1;
      return { entries: store.subarray(2 * i * size, 2 * (i + 1) * size), re: 1, im: 0 };
    });
    this.waiting = new Array(qubits).fill(IDENTITY);
  }

  add({ gate, target, controls }: ControlledGate): void {
    if (controls.length === 0) {
      this.waiting[target] = times(gate, this.waiting[target]);
      return;
    }
    let mask = 0;
    for (const control of controls) {
      this.flush(control);
      mask |= this.bit(control);
    }
    this.flush(target);
    this.apply(gate, this.bit(target), mask);
  }

  matrix(): Matrix {
    for (const qubit of this.waiting.keys()) this.flush(qubit);
    const size = this.rows.length;
    const result = zeros(size);
    this.rows.forEach((row, i) => {
      foldFactor(row);
      for (let j = 0; j < size; j++) {
        result.re[i * size + j] = row.entries[2 * j];
        result.im[i * size + j] = row.entries[2 * j + 1];
      }
    });
    return result;
  }

  private bit(qubit: number): number {
    return this.rows.length >> (qubit + 1);
  }

  private flush(qubit: number): void {
    if (this.waiting[qubit] !== IDENTITY) this.apply(this.waiting[qubit], this.bit(qubit), 0);
    this.waiting[qubit] = IDENTITY;
  }

  private apply(g: Single, bit: number, mask: number): void {
    const { rows } = this;
    const exchanges = g[0] ** 2 + g[1] ** 2 < g[2] ** 2 + g[3] ** 2;
    const gate = exchanges ? [g[2], g[3], g[0], g[1], g[6], g[7], g[4], g[5]] : g;
    for (let i = 0; i < rows.length; i++) {
      if ((i & (mask | bit)) !== mask) continue;
      const top = rows[exchanges ? i | bit : i];
      const bottom = rows[exchanges ? i : i | bit];
      rows[i] = top;
      rows[i | bit] = bottom;
      rotate(top, bottom, gate);
    }
  }
}
