// Small wide circuits, and a judge of their results that owes nothing to the reader or the final check.
import { gaussian, type Random, randomIndex } from '../../src/base/random.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import type { CompilationResult } from '../../src/job/result.js';
import { type Matrix, zeros } from '../../src/linalg/matrix.js';

/** Each flips its last qubit when all before it are 1, except `h` and `t`. */
interface Statement {
  gate: 'h' | 't' | 'cx' | 'ccx';
  qubits: number[];
}

export interface WideCircuit {
  qubits: number;
  statements: Statement[];
}

/** Two or three Toffolis on 8 to 10 qubits, every one of which is touched. */
export function randomWideCircuit(random: Random): WideCircuit {
  const qubits = 8 + randomIndex(random, 3);
  const all = Array.from({ length: qubits }, (_, qubit) => qubit);
  const draw = (count: number): number[] => {
    const left = [...all];
    return Array.from({ length: count }, () => left.splice(randomIndex(random, left.length), 1)[0]);
  };
  const statements = all.map((qubit): Statement => ({ gate: random() < 0.5 ? 'h' : 't', qubits: [qubit] }));
  for (let toffolis = 2 + randomIndex(random, 2); toffolis > 0; toffolis--) {
    statements.push({ gate: 'ccx', qubits: draw(3) }, { gate: 'cx', qubits: draw(2) }, { gate: 'h', qubits: draw(1) });
  }
  return { qubits, statements };
}

export function toQasm({ qubits, statements }: WideCircuit): string {
  const lines = statements.map(({ gate, qubits }) => `${gate} ${qubits.map((qubit) => `q[${qubit}]`).join(', ')};`);
  return ['OPENQASM 2.0;', 'include "qelib1.inc";', `qreg q[${qubits}];`, ...lines].join('\n');
}

/** Qubit 0 is the most significant. */
function simulate({ qubits: count, statements }: WideCircuit, { re, im }: Matrix): void {
  for (const { gate, qubits } of statements) {
    const bits = qubits.map((qubit) => 1 << (count - 1 - qubit));
    for (let one = 0; one < re.length; one++) {
      if (!bits.every((bit) => one & bit)) continue;
      const zero = one ^ bits[bits.length - 1];
      if (gate === 't') [re[one], im[one]] = [Math.SQRT1_2 * (re[one] - im[one]), Math.SQRT1_2 * (re[one] + im[one])];
      else {
        for (const part of [re, im]) {
          const [a, b] = [part[zero], part[one]];
          [part[zero], part[one]] = gate === 'h' ? [Math.SQRT1_2 * (a + b), Math.SQRT1_2 * (a - b)] : [b, a];
        }
      }
    }
  }
}

/** The same state with qubit k on wire `layout[k]`. */
function onWires(state: Matrix, layout: number[]): Matrix {
  const moved = zeros(state.rows, 1);
  const last = layout.length - 1;
  for (let from = 0; from < state.rows; from++) {
    const to = layout.reduce((sum, wire, qubit) => sum | (((from >> (last - qubit)) & 1) << (last - wire)), 0);
    moved.re[to] = state.re[from];
    moved.im[to] = state.im[from];
  }
  return moved;
}

/** 1 − |⟨wanted|got⟩| for a random state, through the result's layouts. */
export function gapOnRandomState(circuit: WideCircuit, result: CompilationResult, random: Random): number {
  const { initial_layout, final_layout } = result;
  if (result.qudits !== circuit.qubits || !initial_layout || !final_layout) return 1;
  const state = zeros(2 ** circuit.qubits, 1);
  for (const part of [state.re, state.im]) part.set(part.map(() => gaussian(random)));
  const squaredNorm = Math.hypot(...state.re, ...state.im) ** 2;
  const got = circuitMatrix(result, undefined, onWires(state, initial_layout));
  simulate(circuit, state);
  const wanted = onWires(state, final_layout);
  let [re, im] = [0, 0];
  for (let row = 0; row < state.rows; row++) {
    re += wanted.re[row] * got.re[row] + wanted.im[row] * got.im[row];
    im += wanted.re[row] * got.im[row] - wanted.im[row] * got.re[row];
  }
  return Math.abs(1 - Math.hypot(re, im) / squaredNorm);
}
