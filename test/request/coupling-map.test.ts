import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';

const SIDE = 32;
const GRID = Array.from({ length: SIDE * SIDE }, (_, qubit) => [
  ...((qubit + 1) % SIDE > 0 ? [[qubit, qubit + 1]] : []),
  ...(qubit + SIDE < SIDE * SIDE ? [[qubit, qubit + SIDE]] : []),
]).flat();

const on = (target, topology) => compile(target, { gateset: { topology }, effort: 'low', seed: 1, threads: 1 });

test.each([
  [{ named: 'toffoli' }],
  [{ state: [0.6, 0, 0, 0, 0, 0, 0, 0.8] }],
  [{ qasm: 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; cx q[0], q[2];' }],
])('%j on a grid of 1,024 qubits uses the edges among its own', async (target) => {
  const result = await on(target, GRID);
  expect(result).toMatchObject({ converged: true, qudits: 3 });
  expect(result.gates).toEqual((await on(target, 'linear')).gates);
});

test('a target whose own qubits are joined only through others is refused', async () => {
  const detour = [0, 1].map((qubit) => [qubit, 5]);
  await expect(on({ named: 'cnot' }, detour)).rejects.toMatchObject({
    kind: 'impossible',
    code: 'disconnected_topology',
    message: expect.stringContaining('Choose 2 connected qudits of the device, and number them from 0'),
  });
});

test('a map past 1,024 qubits is refused', async () => {
  await expect(on({ named: 'cnot' }, [...GRID, [1023, 1024]])).rejects.toThrow('Use qudits from 0 to 1023');
});
