// A wide circuit that takes a second or two to shorten, and a check of what comes back.
import { expect } from 'vitest';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { zeros } from '../../src/linalg/matrix.js';

const QUBITS = 9;
const TOFFOLIS = [0, 2, 4, 6, 4, 2, 0].map((first) => [first, first + 1, first + 2]);

export const LADDER_WEIGHT = 6 * TOFFOLIS.length;

export const LADDER = [
  `OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[${QUBITS}];\ncreg c[${QUBITS}];`,
  ...TOFFOLIS.map((qubits) => `ccx ${qubits.map((qubit) => `q[${qubit}]`).join(', ')};`),
  'measure q -> c;',
].join('\n');

/** Runs the result on a few basis states, through its layouts. */
export function expectLadder(result) {
  expect(result).toMatchObject({ converged: true, distance_kind: 'bound', input_weight: LADDER_WEIGHT });
  expect(result.declarations.measurements).toEqual(result.final_layout.map((qubit, bit) => ({ qubit, bit })));
  const row = (bits, layout) =>
    bits.reduce((sum, bit, qubit) => sum + bit * 2 ** (result.qudits - 1 - layout[qubit]), 0);
  for (const digits of ['110101010', '111111111', '001101011', '100011110']) {
    const bits = [...digits].map(Number);
    const state = zeros(2 ** result.qudits, 1);
    state.re[row(bits, result.initial_layout)] = 1;
    for (const [a, b, target] of TOFFOLIS) bits[target] ^= bits[a] & bits[b];
    const { re, im } = circuitMatrix(result, undefined, state);
    const at = row(bits, result.final_layout);
    expect(re[at] * Math.cos(result.global_phase) - im[at] * Math.sin(result.global_phase)).toBeCloseTo(1, 9);
  }
}

/** One of its gates joins the ends of the default line. */
export const OFF_THE_LINE =
  'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; h q[1]; cx q[0], q[2]; h q[0]; cx q[0], q[1];';
