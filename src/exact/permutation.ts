import { type MatrixOp, NOISE, on } from '../circuit/matrix-ops.js';
import { countNonZero, phaseRows } from '../linalg/blocks.js';
import { identity, type Matrix } from '../linalg/matrix.js';
import { HADAMARD } from '../linalg/paulis.js';
import { type Graph, peelingOrder, without } from '../routing/graph.js';
import { controlledPhases } from './multiplexed-rz.js';
import { Shannon } from './shannon.js';

/** Flips a qubit for the basis states marked, which come in pairs that differ in that qubit. */
interface Flip {
  qubit: number;
  marked: boolean[];
}

/**
 * Flips of one qubit before and after a permutation that leave it a permutation which keeps that qubit. Pairing inputs,
 * and outputs, that differ in the qubit makes even cycles; colouring those alternately says which value each takes.
 */
function keepQubit(image: readonly number[], qubit: number, bit: number): { flips: [Flip, Flip]; image: number[] } {
  const source = image.map((_, y) => image.indexOf(y));
  const colours: number[] = [];
  for (const start of image.keys()) {
    for (let x = start; colours[x] === undefined; x = source[image[x ^ bit] ^ bit]) {
      colours[x] = start & bit;
      colours[x ^ bit] = ~start & bit;
    }
  }
  const kept = [...image];
  for (const [x, y] of image.entries()) kept[(x & ~bit) | colours[x]] = (y & ~bit) | colours[x];
  const before = image.map((_, x) => (x & bit) !== colours[x]);
  const after = source.map((x, y) => (y & bit) !== colours[x]);
  return {
    flips: [
      { qubit, marked: before },
      { qubit, marked: after },
    ],
    image: kept,
  };
}

/** A permutation with phases as 2n − 1 multiplexed flips and a diagonal; `undefined` for any other matrix. */
export function permutationOps(matrix: Matrix, qubits: readonly number[], graph: Graph): MatrixOp[] | undefined {
  const size = matrix.rows;
  if (countNonZero(matrix, NOISE) !== size) return undefined;
  const bitOf = (qubit: number): number => size >> (qubits.indexOf(qubit) + 1);
  let image: number[] = [];
  // By input at first. Each flip then moves them along and takes off the phases that it brings in.
  let phases: number[] = [];
  matrix.re.forEach((x, at) => {
    if (Math.hypot(x, matrix.im[at]) < 0.5) return;
    image[at % size] = Math.floor(at / size);
    phases[at % size] = Math.atan2(matrix.im[at], x);
  });
  const [opening, closing]: Flip[][] = [[], []];
  for (const qubit of peelingOrder(graph, qubits)) {
    const kept = keepQubit(image, qubit, bitOf(qubit));
    opening.push(kept.flips[0]);
    closing.unshift(kept.flips[1]);
    image = kept.image;
  }
  const shannon = new Shannon(graph, false);
  for (const { qubit, marked } of [...opening, ...closing]) {
    if (!marked.includes(true)) continue;
    const bit = bitOf(qubit);
    const angles = marked.filter((_, x) => !(x & bit)).map((flips) => (flips ? Math.PI : 0));
    const { ops, rest } = controlledPhases(graph, qubit, without(qubits, qubit), angles, 'closed');
    shannon.ops.push(on(HADAMARD, qubit), ...ops, on(HADAMARD, qubit));
    const old = phases;
    phases = marked.map((flips, x) => old[flips ? x ^ bit : x] + rest[((x >> 1) & -bit) | (x & (bit - 1))]);
  }
  shannon.add(phaseRows(phases, identity(size)), qubits);
  return shannon.ops;
}
