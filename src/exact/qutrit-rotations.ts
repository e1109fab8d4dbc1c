import { type MatrixOp, NOISE, on } from '../circuit/matrix-ops.js';
import { adjoint, fromRows, identity, type Matrix, multiply } from '../linalg/matrix.js';
import { type Axis, HADAMARD, PAULIS, rotation, X_AXIS } from '../linalg/paulis.js';
import type { Graph } from '../routing/graph.js';

/** Two of a qutrit's three levels, the lower first. */
export type Levels = readonly [number, number];

/** Negates |11⟩: the one two-qutrit gate that the constructions use, as CZ is for qubits. */
export const QUTRIT_CZ = fromRows(
  Array.from({ length: 9 }, (_, i) => Array.from({ length: 9 }, (_, j) => (i === j ? (i === 4 ? -1 : 1) : 0))),
);

function onLevels(gate: Matrix, levels: Levels): Matrix {
  const result = identity(3);
  for (let at = 0; at < 4; at++) {
    const to = 3 * levels[at >> 1] + levels[at & 1];
    result.re[to] = gate.re[at];
    result.im[to] = gate.im[at];
  }
  return result;
}

/** On the target, before and after, it turns CPI into `QUTRIT_CZ`. */
export const QUTRIT_HADAMARD = onLevels(HADAMARD, [0, 1]);

/** By level: the exchange of that level with level 1. */
const TO_MIDDLE = [onLevels(PAULIS[X_AXIS], [0, 1]), identity(3), onLevels(PAULIS[X_AXIS], [1, 2])];

/** Exchanges two levels of the target when the control is at `level`. */
function controlledExchange(control: number, level: number, target: number, levels: Levels): MatrixOp[] {
  const basis = multiply(TO_MIDDLE[levels[1]], onLevels(HADAMARD, levels));
  const relevel = on(TO_MIDDLE[level], control);
  return [relevel, on(basis, target), on(QUTRIT_CZ, control, target), on(adjoint(basis), target), relevel];
}

/** SWAP as the three exchanges |ij⟩ ↔ |ji⟩, each by way of |jj⟩. */
export function qutritSwapOps(a: number, b: number): MatrixOp[] {
  const pairs: Levels[] = [
    [0, 1],
    [0, 2],
    [1, 2],
  ];
  return pairs.flatMap((levels) => {
    const outer = controlledExchange(b, levels[1], a, levels);
    return [...outer, ...controlledExchange(a, levels[1], b, levels), ...outer];
  });
}

/**
 * A Y or Z rotation of two of the target's levels by angles[x], when the controls, the first most significant, hold x.
 * Exchanging the levels negates a rotation, so the angles are expanded in products of the signs (1, 1, 1), (1, −1, 1)
 * and (1, 1, −1) of each control, and the terms are visited in a ternary Gray code.
 */
export function multiplexedTurn(
  graph: Graph,
  target: number,
  controls: readonly number[],
  turn: { axis: Axis; levels: Levels; angles: readonly number[] },
): MatrixOp[] {
  const { axis, levels } = turn;
  const terms = [...turn.angles];
  const strides = controls.map((_, i) => 3 ** (controls.length - 1 - i));
  const digit = (index: number, i: number): number => Math.floor(index / strides[i]) % 3;
  strides.forEach((stride, i) => {
    for (const x of terms.keys()) {
      if (digit(x, i) !== 0) continue;
      const [p, q, r] = [terms[x], terms[x + stride], terms[x + 2 * stride]];
      [terms[x], terms[x + stride], terms[x + 2 * stride]] = [(q + r) / 2, (p - q) / 2, (p - r) / 2];
    }
  });
  const nearestFirst = [...controls.keys()].sort((i, j) => graph[target][controls[i]] - graph[target][controls[j]]);
  // Each digit of the code is the difference of two of the counter's, so one changes at a time, also on the way round.
  const code = terms.map((_, count) =>
    nearestFirst.reduce(
      (x, i, k) => x + strides[i] * ((Math.floor(count / 3 ** k) - Math.floor(count / 3 ** (k + 1))) % 3),
      0,
    ),
  );
  const ops: MatrixOp[] = [];
  let current = 0;
  const moveTo = (index: number): void => {
    for (const i of nearestFirst) {
      const [from, to] = [digit(current, i), digit(index, i)];
      if (from === to) continue;
      // Between signs 1 and 2, the exchange is wanted at levels 1 and 2: always, and once more at level 0.
      if (from + to === 3) ops.push(on(onLevels(PAULIS[X_AXIS], levels), target));
      ops.push(...controlledExchange(controls[i], (from + to) % 3, target, levels));
    }
    current = index;
  };
  for (const index of code.filter((x) => Math.abs(terms[x]) > NOISE)) {
    moveTo(index);
    ops.push(on(onLevels(rotation(axis, terms[index]), levels), target));
  }
  moveTo(0);
  return ops;
}
