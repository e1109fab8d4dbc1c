import type { Matrix } from '../../linalg/matrix.js';

/** One gate of a circuit being fitted. Its matrices are packed: row by row, each real part before its imaginary one. */
export interface Element {
  readonly qudits: readonly number[];
  /** Its free parameters are `count` entries of the fit's, from `first` on; these ascend through the circuit. */
  readonly first: number;
  readonly count: number;
  readonly matrix: Float64Array;
  /** The derivative of `matrix` by each free parameter. */
  readonly slopes: readonly Float64Array[];
  /** Sets `matrix`, and `slopes` when asked, to those at `x`, which is measured from the gate's centre. */
  move(x: Float64Array, withSlopes: boolean): void;
  /** Makes the point last moved to the centre. */
  recentre(): void;
}

export function pack({ re, im }: Matrix, out: Float64Array = new Float64Array(2 * re.length)): Float64Array {
  for (let i = 0; i < re.length; i++) {
    out[2 * i] = re[i];
    out[2 * i + 1] = im[i];
  }
  return out;
}

export function unpack(packed: Float64Array, offset: number, out: Matrix): Matrix {
  for (let i = 0; i < out.re.length; i++) {
    out.re[i] = packed[offset + 2 * i];
    out.im[i] = packed[offset + 2 * i + 1];
  }
  return out;
}

export class FixedElement implements Element {
  readonly qudits: readonly number[];
  readonly first = 0;
  readonly count = 0;
  readonly matrix: Float64Array;
  readonly slopes = [];

  constructor(qudits: readonly number[], matrix: Matrix) {
    this.qudits = qudits;
    this.matrix = pack(matrix);
  }

  move(): void {}

  recentre(): void {}
}

export function parameterCount(elements: readonly Element[]): number {
  return elements.reduce((sum, element) => sum + element.count, 0);
}
