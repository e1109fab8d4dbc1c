import { productParts } from '../circuit/factor.js';
import { inverted, type MatrixOp, on } from '../circuit/matrix-ops.js';
import { applyGate } from '../linalg/apply.js';
import { copy, type Matrix, type Pair } from '../linalg/matrix.js';
import { CZ, EXCHANGES, ONE } from '../linalg/paulis.js';
import { detour, type Graph, graphAmong, spanningTree, without } from '../routing/graph.js';

/** A Pauli without its sign: 1, 2 and 3 are X, Z and Y. */
type Pauli = number;

/**
 * Where a Clifford sends each X_q (bit 2q) and Z_q (bit 2q + 1), without signs. Entry 2w has the bits of those whose
 * image holds X or Y on wire w, and entry 2w + 1 of those with Z or Y.
 */
type Tableau = number[];

/** CZ in the bases of Pauli p on wire a and Pauli q on wire b. */
type Move = readonly [a: number, p: Pauli, b: number, q: Pauli];

const PAULI_CODES = [1, 2, 3];

/** By Pauli: the gate that exchanges it with Z. */
const TO_Z = [ONE, EXCHANGES[1], ONE, EXCHANGES[0]];

/** Entry (row, col) of U·P·U†, where P flips the bits `flip` and negates the bits `sign`. */
function conjugatedEntry({ re, im, cols }: Matrix, flip: number, sign: number, row: number, col: number): Pair {
  let [x, y] = [0, 0];
  for (let k = 0; k < cols; k++) {
    const p = row * cols + (k ^ flip);
    const q = col * cols + k;
    const factor = k & sign ? -1 : 1;
    x += factor * (re[p] * re[q] + im[p] * im[q]);
    y += factor * (im[p] * re[q] - re[p] * im[q]);
  }
  return [x, y];
}

/** The tableau, if a few entries of each image look like a Pauli's. */
function readTableau(unitary: Matrix, qubits: number): Tableau | undefined {
  const tableau: Tableau = new Array(2 * qubits).fill(0);
  const bitOf = (qubit: number): number => unitary.rows >> (qubit + 1);
  for (let generator = 0; generator < 2 * qubits; generator++) {
    const own = bitOf(generator >> 1);
    const entry = (row: number, col: number): Pair =>
      generator & 1 ? conjugatedEntry(unitary, 0, own, row, col) : conjugatedEntry(unitary, own, 0, row, col);
    let flips = 0;
    while (flips < unitary.rows && Math.hypot(...entry(0, flips)) < 0.999) flips++;
    if (flips === unitary.rows) return undefined;
    const [x, y] = entry(0, flips);
    for (let wire = 0; wire < qubits; wire++) {
      const [u, v] = entry(bitOf(wire), bitOf(wire) ^ flips);
      if (Math.abs(x * u + y * v) < 0.999) return undefined;
      if (flips & bitOf(wire)) tableau[2 * wire] |= 1 << generator;
      if (x * u + y * v < 0) tableau[2 * wire + 1] |= 1 << generator;
    }
  }
  return tableau;
}

function moved(tableau: Tableau, [a, p, b, q]: Move): Tableau {
  const anticommuting = (wire: number, pauli: Pauli): number =>
    (pauli & 1 ? tableau[2 * wire + 1] : 0) ^ (pauli & 2 ? tableau[2 * wire] : 0);
  const next = [...tableau];
  for (const half of [0, 1]) {
    if (q & (1 << half)) next[2 * b + half] ^= anticommuting(a, p);
    if (p & (1 << half)) next[2 * a + half] ^= anticommuting(b, q);
  }
  return next;
}

/** What the image of `pauli` on `qubit` holds on a wire. */
function imageOn(tableau: Tableau, qubit: number, pauli: Pauli, wire: number): Pauli {
  const odd = (bits: number): number => (((bits >> (2 * qubit)) & pauli) % 3 === 0 ? 0 : 1);
  return odd(tableau[2 * wire]) | (odd(tableau[2 * wire + 1]) << 1);
}

/** How far the images have strayed from their own qubits. */
function spread(tableau: Tableau, graph: Graph): number {
  let total = 0;
  for (let wire = 0; wire < graph.length; wire++) {
    const held = tableau[2 * wire] | tableau[2 * wire + 1];
    for (let bit = 0; bit < tableau.length; bit++) if ((held >> bit) & 1) total += graph[wire][bit >> 1];
  }
  return total;
}

/** Draws the images of two Paulis of `root` onto its own wire, from the leaves of a tree inwards. */
function isolate(
  start: Tableau,
  graph: Graph,
  open: readonly number[],
  root: number,
  paulis: readonly Pauli[],
): { tableau: Tableau; moves: Move[] } | undefined {
  let tableau = start;
  const moves: Move[] = [];
  for (const pauli of paulis) {
    for (const [parent, child] of spanningTree(graph, open, root).toReversed()) {
      while (imageOn(tableau, root, pauli, child) !== 0) {
        // A child is cleared in one move if its parent holds something; otherwise one move fills the parent first.
        const filling = imageOn(tableau, root, pauli, parent) === 0;
        const [best] = PAULI_CODES.flatMap((p) => PAULI_CODES.map((q): Move => [parent, p, child, q]))
          .map((move) => ({ move, next: moved(tableau, move) }))
          .filter(({ next }) => (imageOn(next, root, pauli, filling ? parent : child) !== 0) === filling)
          .filter(({ next }) => pauli === paulis[0] || imageOn(next, root, paulis[0], child) === 0)
          .map((option) => ({ ...option, cost: spread(option.next, graph) }))
          .sort((a, b) => a.cost - b.cost);
        if (!best) return undefined;
        moves.push(best.move);
        tableau = best.next;
      }
    }
  }
  return { tableau, moves };
}

function reduce(start: Tableau, graph: Graph): Move[] | undefined {
  const moves: Move[] = [];
  let tableau = start;
  for (let open = [...graph.keys()]; open.length > 1; ) {
    const wires = open;
    const [best] = wires
      .filter((root) => detour(graph, without(wires, root)) === 0)
      .flatMap((root) =>
        PAULI_CODES.flatMap((first) => without(PAULI_CODES, first).map((second) => [first, second])).flatMap(
          (paulis) => {
            const found = isolate(tableau, graph, wires, root, paulis);
            return found ? { ...found, root, cost: found.moves.length + spread(found.tableau, graph) / 16 } : [];
          },
        ),
      )
      .sort((a, b) => a.cost - b.cost);
    if (!best) return undefined;
    moves.push(...best.moves);
    tableau = best.tableau;
    open = without(wires, best.root);
  }
  return moves;
}

/** A Clifford on `qubits`, by greedy elimination of its tableau; `undefined` for any other matrix. */
export function cliffordOps(unitary: Matrix, qubits: readonly number[], graph: Graph): MatrixOp[] | undefined {
  const tableau = readTableau(unitary, qubits.length);
  if (!tableau) return undefined;
  const among = graphAmong(graph, qubits);
  const moves = reduce(
    tableau,
    qubits.map((a) => qubits.map((b) => among[a][b])),
  );
  if (!moves) return undefined;
  const undoing = moves.flatMap(([a, p, b, q]) => {
    const bases = [on(TO_Z[p], a), on(TO_Z[q], b)].filter((op) => op.matrix !== ONE);
    return [...bases, on(CZ, a, b), ...bases];
  });
  // What is left must be single-qubit gates: that settles the signs, and proves that the matrix was a Clifford.
  const left = copy(unitary);
  for (const op of undoing) applyGate(left, op.matrix, op.qudits, 2);
  const parts = productParts([left], [...qubits.keys()], 2);
  if (parts.length < qubits.length) return undefined;
  const ops = [...parts.map((part) => on(part.matrices[0], ...part.qudits)), ...inverted(undoing)];
  return ops.map(({ matrix, qudits }) => on(matrix, ...qudits.map((wire) => qubits[wire])));
}
