import { type Matrix, zeros } from '../../linalg/matrix.js';
import { type Element, pack, unpack } from './element.js';

/** On levels j and k: X and Y exchange them, Z tells them apart. For a qutrit these span the Gell-Mann matrices. */
interface Generator {
  kind: 'x' | 'y' | 'z';
  j: number;
  k: number;
}

/** The generators of one radix, the diagonal ones last. */
function generatorsOf(radix: number): Generator[] {
  const generators: Generator[] = [];
  for (let j = 0; j < radix; j++) {
    for (let k = j + 1; k < radix; k++) generators.push({ kind: 'x', j, k }, { kind: 'y', j, k });
  }
  for (let k = 1; k < radix; k++) generators.push({ kind: 'z', j: k - 1, k });
  return generators;
}

/** m ← m·(cos − i·sin·G) on the generator's two levels, for a packed matrix whose rows hold `width` numbers. */
function rotate(m: Float64Array, width: number, { kind, j, k }: Generator, cos: number, sin: number): void {
  for (let row = 0; row < m.length; row += width) {
    const a = row + 2 * j;
    const b = row + 2 * k;
    const ar = m[a];
    const ai = m[a + 1];
    const br = m[b];
    const bi = m[b + 1];
    if (kind === 'x') {
      m[a] = cos * ar + sin * bi;
      m[a + 1] = cos * ai - sin * br;
      m[b] = cos * br + sin * ai;
      m[b + 1] = cos * bi - sin * ar;
    } else if (kind === 'y') {
      m[a] = cos * ar + sin * br;
      m[a + 1] = cos * ai + sin * bi;
      m[b] = cos * br - sin * ar;
      m[b + 1] = cos * bi - sin * ai;
    } else {
      m[a] = cos * ar + sin * ai;
      m[a + 1] = cos * ai - sin * ar;
      m[b] = cos * br - sin * bi;
      m[b + 1] = cos * bi + sin * br;
    }
  }
}

/** out ← m·(−iG). */
function differentiate(m: Float64Array, width: number, generator: Generator, out: Float64Array): void {
  for (let row = 0; row < m.length; row += width) {
    for (let i = 0; i < width; i++) out[row + i] = i >> 1 === generator.j || i >> 1 === generator.k ? m[row + i] : 0;
  }
  rotate(out, width, generator, 0, 1);
}

/**
 * A general single-qudit gate, in the chart g·exp(−i·x₁G₁)·exp(−i·x₂G₂)⋯ around its centre g. The derivatives at the
 * centre are g·(−iGₖ), which are independent whatever g is, so there is no gimbal lock at the identity. The chart is
 * also a QR decomposition by Givens rotations, so it reaches every gate without being centred anew.
 */
export class LocalElement implements Element {
  readonly qudits: number[] = [0];
  first = 0;
  count = 0;
  readonly matrix: Float64Array;
  readonly slopes: Float64Array[];
  private readonly centre: Float64Array;
  private readonly radix: number;
  private readonly generators: Generator[];

  constructor(radix: number) {
    this.radix = radix;
    this.generators = generatorsOf(radix);
    this.matrix = new Float64Array(2 * radix * radix);
    this.centre = this.matrix.slice();
    this.slopes = this.generators.map(() => this.matrix.slice());
  }

  /** `moves` says which generators are free: none, all, or all but the diagonal ones. */
  reset(qudit: number, gate: Matrix, first: number, moves: 'none' | 'off-diagonal' | 'all'): void {
    this.qudits[0] = qudit;
    this.first = first;
    this.count = moves === 'none' ? 0 : this.generators.length - (moves === 'all' ? 0 : this.radix - 1);
    pack(gate, this.matrix);
    this.recentre();
  }

  move(x: Float64Array, withSlopes: boolean): void {
    const { matrix, centre, slopes } = this;
    const width = 2 * this.radix;
    for (let i = 0; i < matrix.length; i++) matrix[i] = centre[i];
    for (let k = 0; k < this.count; k++) {
      const generator = this.generators[k];
      const angle = x[this.first + k];
      if (angle !== 0) {
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        rotate(matrix, width, generator, cos, sin);
        if (withSlopes)
          for (let earlier = 0; earlier < k; earlier++) rotate(slopes[earlier], width, generator, cos, sin);
      }
      if (withSlopes) differentiate(matrix, width, generator, slopes[k]);
    }
  }

  recentre(): void {
    for (let i = 0; i < this.matrix.length; i++) this.centre[i] = this.matrix[i];
  }

  toMatrix(): Matrix {
    return unpack(this.matrix, 0, zeros(this.radix));
  }
}
