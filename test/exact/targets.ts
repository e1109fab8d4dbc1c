import { beforeEach, expect } from 'vitest';
import { ansatzMatrix, weightOf } from '../../src/ansatz/ansatz.js';
import { createDevice } from '../../src/ansatz/device.js';
import { randomIndex, seededRandom } from '../../src/base/random.js';
import { completeGateset } from '../../src/circuit/gatesets.js';
import { exactAnsatz } from '../../src/exact/exact-ansatz.js';
import { applyGate } from '../../src/linalg/apply.js';
import { phaseRows } from '../../src/linalg/blocks.js';
import { copy, distance, identity, kron, multiply, zeros } from '../../src/linalg/matrix.js';
import { CZ, HADAMARD, rotation } from '../../src/linalg/paulis.js';
import { orthonormalise, randomUnitary } from '../../src/linalg/random-unitary.js';
import { quditCount } from '../../src/linalg/tensor.js';

let stream = seededRandom(7);
export const random = () => stream();

// A test's targets do not depend on which tests ran before it.
beforeEach(() => {
  stream = seededRandom(7);
});

export function gatesetOf(topology = 'linear', gates = 'CNOT', more = {}) {
  const two_qudit = [gates]
    .flat()
    .map((gate) => ({ weight: 1, ...(typeof gate === 'string' ? { name: gate } : gate) }));
  return completeGateset({ two_qudit, topology, ...more });
}

export function basisState(size, index = 0) {
  const state = zeros(size, 1);
  state.re[index] = 1;
  return state;
}

export function targetOf(matrix, radix = 2, initial = matrix.cols === 1 ? basisState(matrix.rows) : undefined) {
  return { qudits: quditCount(matrix, radix), radix, matrix, initial };
}

export const haar = (qudits, radix = 2) => randomUnitary(random, radix ** qudits);
export const haarState = (qudits, radix = 2) => randomUnitary(random, radix ** qudits, 1);
export const locals = (qubits) => Array.from({ length: qubits }, () => haar(1)).reduce(kron);

/** Between random single-qubit gates. */
export function dressed(matrix) {
  const qubits = quditCount(matrix, 2);
  const turned = multiply(locals(qubits), matrix);
  return matrix.cols === 1 ? turned : multiply(turned, locals(qubits));
}

export function nudged(matrix, size = 1e-9) {
  const result = copy(matrix);
  for (const part of [result.re, result.im]) for (const i of part.keys()) part[i] += size * (2 * random() - 1);
  return orthonormalise(result);
}

export function diagonal(qubits) {
  const angles = Array.from({ length: 2 ** qubits }, () => 7 * random());
  return phaseRows(angles, identity(2 ** qubits));
}

export function permutation(size) {
  const rows = [...Array(size).keys()];
  const matrix = zeros(size);
  for (let col = 0; col < size; col++) matrix.re[rows.splice(randomIndex(random, rows.length), 1)[0] * size + col] = 1;
  return matrix;
}

export function clifford(qubits) {
  const matrix = identity(2 ** qubits);
  for (let i = 0; i < 6 * qubits ** 2; i++) {
    const a = randomIndex(random, qubits);
    applyGate(matrix, random() < 0.5 ? HADAMARD : rotation(0, Math.PI / 2), [a], 2);
    applyGate(matrix, CZ, [a, (a + 1 + randomIndex(random, qubits - 1)) % qubits], 2);
  }
  return matrix;
}

/** The even superposition of these basis states. */
export function superposition(qubits, indexes) {
  const state = zeros(2 ** qubits, 1);
  for (const index of indexes) state.re[index] = indexes.length ** -0.5;
  return state;
}

export const ghz = (qubits) => superposition(qubits, [0, 2 ** qubits - 1]);

/** δ of an ansatz. Past 16 rows it is estimated on two random columns, which any wrong gate would disturb. */
export function errorOf(target, device, ansatz) {
  if (target.initial) return distance(target.matrix, ansatzMatrix(device, ansatz, target.initial));
  const { rows } = target.matrix;
  const input = rows > 16 ? randomUnitary(random, rows, 2) : identity(rows);
  return distance(multiply(target.matrix, input), ansatzMatrix(device, ansatz, input));
}

/** The weight of the exact construction, once it is seen to be right. */
export function exactWeight(target, gateset) {
  const device = createDevice(gateset, target);
  const ansatz = exactAnsatz(target, device);
  expect(errorOf(target, device, ansatz)).toBeLessThan(1e-14);
  return weightOf(device, ansatz.links);
}
