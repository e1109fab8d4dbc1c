import type { Matrix, Pair } from '../../linalg/matrix.js';

/** A kind of gate on qudits of one radix. Its matrix has its first qudit most significant. */
export interface Gate {
  name: string;
  radix: number;
  /** How many qudits it acts on. */
  qudits: number;
  /** How many real parameters it takes. */
  parameters: number;
  matrix(params: ArrayLike<number>): Matrix;
  /** The derivative of the matrix by each parameter. Without it, only derivative-free solvers can fit the gate. */
  jacobian?(params: ArrayLike<number>): Matrix[];
  /**
   * The parameters it has when a request gives none. Like given `params` they stay fixed, so such a gate can serve as
   * an entangler by its name alone. Operations always list their parameters, these too.
   */
  defaults?: readonly number[];
}

/** A caller's constant gate. For a controlled one this is the whole matrix, control included. */
export interface CustomGate {
  name: string;
  matrix: Pair[][];
}

/** A gate as requests write it, once its entries are read. Given `params` stay fixed. */
export interface GateSpec {
  name: string;
  matrix?: Pair[][];
  controlled?: Pair[][];
  params?: number[];
}
