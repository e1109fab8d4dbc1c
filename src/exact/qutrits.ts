import { productParts } from '../circuit/factor.js';
import { type MatrixOp, NOISE, on } from '../circuit/matrix-ops.js';
import { applyGate } from '../linalg/apply.js';
import { block, phaseRows, setBlock } from '../linalg/blocks.js';
import { completeBasis, cosineSine } from '../linalg/cosine-sine.js';
import { adjoint, copy, identity, type Matrix, multiply, zeros } from '../linalg/matrix.js';
import { type Axis, product, Y_AXIS, Z_AXIS } from '../linalg/paulis.js';
import { acrossCut, relabel, splitProduct } from '../linalg/tensor.js';
import { type Graph, peelingOrder, without } from '../routing/graph.js';
import { demultiplex } from './demultiplex.js';
import { type Levels, multiplexedTurn } from './qutrit-rotations.js';

const UPPER: Levels = [1, 2];
const LOWER: Levels = [0, 1];

/** The unitary as three that each mix two levels of its first qutrit, in the order they act: a QR by blocks. */
function twoLevelFactors(matrix: Matrix): { levels: Levels; factor: Matrix }[] {
  const size = matrix.rows / 3;
  const window = (a: Matrix, [low]: Levels, column: number): Matrix => {
    const result = zeros(2 * size, size);
    for (const i of [0, 1]) setBlock(result, i, 0, block(a, size, low + i, column));
    return result;
  };
  let rest = matrix;
  const factors = [UPPER, LOWER].map((levels) => {
    const factor = completeBasis(window(rest, levels, 0), NOISE);
    const wide = identity(matrix.rows);
    for (const at of [0, 1, 2, 3])
      setBlock(wide, levels[at >> 1], levels[at & 1], block(factor, size, at >> 1, at & 1));
    rest = multiply(adjoint(wide), rest);
    return { levels, factor };
  });
  const factor = zeros(2 * size);
  for (const at of [0, 1, 2, 3]) setBlock(factor, at >> 1, at & 1, block(rest, size, 1 + (at >> 1), 1 + (at & 1)));
  return [{ levels: UPPER, factor }, ...factors.reverse()];
}

/**
 * The Shannon decomposition for qutrits: nine smaller unitaries and nine multiplexed rotations at each level. Once
 * `stopped` is true, the ops are of no use.
 */
export function qutritOps(
  matrix: Matrix,
  qutrits: readonly number[],
  graph: Graph,
  stopped?: () => boolean,
): MatrixOp[] {
  if (qutrits.length === 1) return [on(matrix, ...qutrits)];
  if (stopped?.()) return [];
  const parts = productParts([matrix], qutrits, 3);
  if (parts.length > 1) return parts.flatMap((part) => qutritOps(part.matrices[0], part.qudits, graph, stopped));
  const [top] = peelingOrder(graph, qutrits);
  const rest = without(qutrits, top);
  const places = [top, ...rest].map((qutrit) => qutrits.indexOf(qutrit));
  const pieces: MatrixOp[][] = [];
  const one = identity(matrix.rows / 3);
  // Gates on the rest alone are gathered until a rotation comes between them.
  let gathered = one;
  const plain = (unitary: Matrix): Matrix => {
    gathered = multiply(unitary, gathered);
    return unitary;
  };
  const turn = (axis: Axis, levels: Levels, angles: number[]): void => {
    const ops = multiplexedTurn(graph, top, rest, { axis, levels, angles });
    if (ops.length === 0) return;
    pieces.push(qutritOps(gathered, rest, graph, stopped), ops);
    gathered = one;
  };
  // What is still to act on the rest, by the top qutrit's level.
  const waiting = [one, one, one];
  const flush = (levels: Levels): void => {
    const [low, high] = levels;
    const { before, phases, after } = demultiplex(waiting[low], waiting[high]);
    const first = plain(
      phaseRows(
        phases.map((phase) => phase / 2),
        before,
      ),
    );
    turn(Z_AXIS, levels, phases);
    const idle = 3 - low - high;
    waiting[idle] = product(waiting[idle], adjoint(first), adjoint(plain(after)));
    waiting[low] = waiting[high] = one;
  };
  for (const { levels, factor } of twoLevelFactors(relabel(matrix, places, places, 3))) {
    const { left, angles, right } = cosineSine(factor, NOISE);
    for (const i of [0, 1]) waiting[levels[i]] = multiply(right[i], waiting[levels[i]]);
    if (angles.some((angle) => angle > NOISE)) flush(levels);
    turn(
      Y_AXIS,
      levels,
      angles.map((angle) => 2 * angle),
    );
    for (const i of [0, 1]) waiting[levels[i]] = multiply(left[i], waiting[levels[i]]);
  }
  flush(LOWER);
  // diag(1, 1, e^{iφ}) is e^{iφ/3} · RZ₀₁(2φ/3) · RZ₁₂(4φ/3).
  const { before, phases, after } = demultiplex(one, waiting[2]);
  const times = (factor: number): number[] => phases.map((phase) => phase * factor);
  plain(phaseRows(times(1 / 3), before));
  turn(Z_AXIS, LOWER, times(2 / 3));
  turn(Z_AXIS, UPPER, times(4 / 3));
  plain(after);
  return [...pieces, qutritOps(gathered, rest, graph, stopped)].flat();
}

/** Steps that take a state of `qutrits` to |0…0⟩, emptying one level of one qutrit at a time. */
export function clearQutrits(state: Matrix, qutrits: readonly number[], graph: Graph): MatrixOp[] {
  return productParts([state], qutrits, 3).flatMap(({ qudits, matrices: [part] }) => {
    if (qudits.length === 1) return on(adjoint(completeBasis(part, NOISE)), ...qudits);
    const [top] = peelingOrder(graph, qudits);
    const column = copy(part);
    const ops = [UPPER, LOWER].flatMap((levels) => {
      const { re, im, cols } = acrossCut(column, [qudits.indexOf(top)], 3);
      const [low, high] = levels.map((level) =>
        Array.from({ length: cols }, (_, x) => level * cols + x).map((at) => ({
          size: Math.hypot(re[at], im[at]),
          phase: Math.atan2(im[at], re[at]),
        })),
      );
      const align = low.map((a, x) => (Math.min(a.size, high[x].size) > NOISE ? a.phase - high[x].phase : 0));
      const empty = low.map((a, x) => (high[x].size > NOISE ? -2 * Math.atan2(high[x].size, a.size) : 0));
      const turns = [
        { axis: Z_AXIS, levels, angles: align },
        { axis: Y_AXIS, levels, angles: empty },
      ].flatMap((turn) => multiplexedTurn(graph, top, without(qudits, top), turn));
      for (const op of turns)
        applyGate(
          column,
          op.matrix,
          op.qudits.map((qutrit) => qudits.indexOf(qutrit)),
          3,
        );
      return turns;
    });
    const [, rest] = splitProduct(column, [qudits.indexOf(top)], 3).factors;
    return [...ops, ...clearQutrits(rest, without(qudits, top), graph)];
  });
}
