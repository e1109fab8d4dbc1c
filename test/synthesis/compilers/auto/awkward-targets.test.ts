import { describe, expect, it } from 'vitest';
import { namedUnitary } from '../../../../src/circuit/named.js';
import { fromRows, identity, kron, scale } from '../../../../src/linalg/matrix.js';
import { jobOf } from '../../../threads/jobs.js';
import { compiled, weightOf } from './compiled.js';
import { asState, asTarget, clifford, diagonal, HADAMARD, haar, mapEntries, nudged, product } from './targets.js';

const cnot = namedUnitary('cnot');
const qft3 = namedUnitary('qft', { qudits: 3 });

describe('auto on targets that break compilers', () => {
  it.each([1, 2, 3, 5])('needs no gate for the identity on %i qubits, whatever its phase', async (qubits) => {
    const result = await compiled(asTarget(scale(identity(2 ** qubits), Math.cos(1), Math.sin(1))));
    expect(result.gates).toEqual([]);
    expect(result.global_phase).toBeCloseTo(1, 12);
  });

  it('needs one gate at most for one qubit with off-diagonal entries near 5e-10', async () => {
    const { gates } = await compiled([
      [1, [0, -5e-10]],
      [5e-10, [0, 1]],
    ]);
    expect(gates).toHaveLength(1);
    expect(gates[0].params.every(Number.isFinite)).toBe(true);
  });

  it.each([
    [
      'X',
      fromRows([
        [0, 1],
        [1, 0],
      ]),
      0,
    ],
    ['H', HADAMARD, 0],
    ['CNOT', cnot, 1],
    ['SWAP', namedUnitary('swap'), 3],
  ])('is not troubled by the determinant of %s', async (_, matrix, weight) => {
    expect(await weightOf(asTarget(matrix))).toBe(weight);
  });

  it.each([
    ['a Clifford', clifford(2, 3), 8],
    ['a diagonal', diagonal([0, 0.3, 1.1, 2, 0.7, 2.9, 1.6, 0.2]), 8],
    ['a tensor product', kron(haar(1, 2), haar(2, 4)), 3],
    ['a product of single-qubit gates', kron(kron(haar(1, 2), HADAMARD), haar(3, 2)), 0],
  ])('spends no more on %s nudged by 1e-9', async (_, matrix, ceiling) => {
    const exact = await weightOf(asTarget(matrix));
    expect(exact).toBeLessThanOrEqual(ceiling);
    expect(await weightOf(asTarget(nudged(matrix)))).toBe(exact);
  });

  it.each([
    ['four decimals', (x) => Number(x.toFixed(4))],
    ['complex64', Math.fround],
  ])('spends no more on QFT3 in %s', async (_, round) => {
    expect(await weightOf(asTarget(mapEntries(qft3, round)))).toBe(7);
  });

  it('drops nothing behind the back of the threshold', async () => {
    expect(await weightOf(asTarget(diagonal([0, 0, 0, Math.PI / 2 ** 15])), { threshold: 1e-14 })).toBe(2);
  });

  it('loses none of the threshold to an idle qubit', async () => {
    // Leaving this controlled phase out costs a δ of 8e-11.
    const matrix = kron(diagonal([0, 0, 0, 4 * Math.sqrt(1.6e-10)]), identity(2));
    expect(await weightOf(asTarget(matrix))).toBe(0);
    expect(await weightOf(asTarget(matrix), { threshold: 7e-11 })).toBe(2);
  });

  it('prepares a product state with no CNOT', async () => {
    expect(await weightOf(asState(kron(kron(haar(1, 2, 1), haar(2, 2, 1)), haar(3, 2, 1))))).toBe(0);
  });

  it.each([2, 3, 5, 7])('prepares GHZ on %i qubits with one CNOT fewer', async (qubits) => {
    const state = Array.from({ length: 2 ** qubits }, (_, i) => Number(i === 0 || i === 2 ** qubits - 1));
    expect(await weightOf({ state }, { normalize: true })).toBe(qubits - 1);
  });

  it('converges at 1e-10 on a QFT without its factor', async () => {
    const result = await compiled(asTarget(scale(qft3, Math.sqrt(8))), { normalize: true, goal_weight: 7 });
    expect(result.distance).toBeLessThan(1e-10);
  });

  it('solves a target that factors along a split topology, and names the parts of one that does not', async () => {
    const gateset = {
      topology: [
        [0, 1],
        [2, 3],
      ],
    };
    expect(await weightOf(asTarget(kron(haar(1, 4), cnot)), { gateset })).toBe(4);
    expect(await weightOf(asTarget(kron(haar(1, 4), cnot)), { gateset, weight_limit: 4, effort: 'low' })).toBe(4);
    expect(() => jobOf({ named: 'qft', qudits: 4 }, { gateset })).toThrow(/0, ?1.*2, ?3/);
  });

  it('routes a factor through a qubit that is not its own', async () => {
    const matrix = product(4, [
      [cnot, [0, 2]],
      [haar(1, 2), [1]],
      [haar(2, 2), [3]],
    ]);
    expect(await weightOf(asTarget(matrix))).toBe(4);
  });

  it('puts no gate against a directed edge', async () => {
    const { gates } = await compiled(
      { named: 'toffoli' },
      {
        gateset: {
          topology: [
            [1, 0],
            [1, 2],
          ],
          directed: true,
        },
        goal_weight: 8,
      },
    );
    expect(new Set(gates.filter(({ name }) => name === 'CNOT').map(({ qudits }) => qudits[0]))).toEqual(new Set([1]));
  });

  it('never has more CNOTs than an input circuit that fits the gateset, from its first answer on', async () => {
    const layers = Array.from(
      { length: 15 },
      (_, i) => `ry(${i + 1}) q; rz(${i + 0.5}) q; cx q[${i % 5}],q[${(i % 5) + 1}];`,
    );
    const qasm = `OPENQASM 2.0; include "qelib1.inc"; qreg q[6]; ${layers.join(' ')}`;
    expect(await weightOf({ qasm }, { goal_weight: 1e6 })).toBeLessThanOrEqual(15);
  });
});
