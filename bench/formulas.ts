// Targets that are generated, not stored.

import { type Random, randomIndex, seededRandom } from '../src/base/random.js';
import type { Operation } from '../src/circuit/circuit.js';
import { namedUnitary } from '../src/circuit/named.js';
import { identity, kron, type Matrix, multiply, zeros } from '../src/linalg/matrix.js';
import { randomUnitary } from '../src/linalg/random-unitary.js';
import { cnot, qubitsOf, simulate, u3 } from './circuits.js';

const { PI } = Math;

export function count(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

/** Trotter steps of the Ising chain H = −ΣZZ − h(t)·ΣX, whose field turns slowly. */
function isingSteps(qubits: number, steps: number): Matrix {
  const stepTime = 0.15;
  const gates = count(steps).flatMap((step) => [
    ...count(qubits).map((q) => u3(q, -2 * stepTime * Math.cos(0.1 * step), -PI / 2, PI / 2)),
    ...count(qubits - 1).flatMap((q) => [cnot(q, q + 1), u3(q + 1, 0, 0, -2 * stepTime), cnot(q, q + 1)]),
  ]);
  return simulate({ gates }, qubits);
}

/** One Grover iteration: a sign on the marked state, then the reflection about the mean. */
function groverIteration(qubits: number, marked: number): Matrix {
  const size = 2 ** qubits;
  const result = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) result.re[i * size + j] = (2 / size - Number(i === j)) * (j === marked ? -1 : 1);
  }
  return result;
}

function randomPermutation(random: Random, qubits: number): Matrix {
  const size = 2 ** qubits;
  const left = count(size);
  const result = zeros(size);
  for (let row = 0; row < size; row++) result.re[row * size + left.splice(randomIndex(random, left.length), 1)[0]] = 1;
  return result;
}

function randomClifford(random: Random, qubits: number): Matrix {
  const gates = count(20 * qubits ** 2).map((): Operation => {
    const a = randomIndex(random, qubits);
    const b = (a + 1 + randomIndex(random, qubits - 1)) % qubits;
    return [u3(a, PI / 2, 0, PI), u3(a, 0, 0, PI / 2), cnot(a, b)][randomIndex(random, 3)];
  });
  return simulate({ gates }, qubits);
}

function randomDiagonal(random: Random, qubits: number): Matrix {
  const result = zeros(2 ** qubits);
  for (let at = 0; at < result.re.length; at += result.rows + 1) {
    const angle = 2 * PI * random();
    [result.re[at], result.im[at]] = [Math.cos(angle), Math.sin(angle)];
  }
  return result;
}

export const RANDOM_FAMILIES: Record<string, (random: Random, qubits: number) => Matrix> = {
  Haar: (random, qubits) => randomUnitary(random, 2 ** qubits),
  permutation: randomPermutation,
  Clifford: randomClifford,
  diagonal: randomDiagonal,
};

/** The target between two layers of random single-qubit gates, which leave its CNOT count as it is. */
export function dressed(target: Matrix, random: Random): Matrix {
  const layer = (): Matrix => count(qubitsOf(target)).reduce((all) => kron(all, randomUnitary(random, 2)), identity(1));
  return multiply(layer(), multiply(target, layer()));
}

export function generatedTargets(): Map<string, Matrix> {
  const named = ['toffoli', 'fredkin', 'peres', 'logical_or', 'hhl'];
  return new Map([
    ...named.map((name): [string, Matrix] => [name, namedUnitary(name)]),
    ...[3, 4, 5].map((qudits): [string, Matrix] => [`qft${qudits}`, namedUnitary('qft', { qudits })]),
    ...[3, 4].map((qubits): [string, Matrix] => [`haar${qubits}`, RANDOM_FAMILIES.Haar(seededRandom(qubits), qubits)]),
    ...[4, 5].map((qubits): [string, Matrix] => [`tfim${qubits}`, isingSteps(qubits, 20)]),
    ['toffoli4', namedUnitary('toffoli', { qudits: 4 })],
    ['grover3', groverIteration(3, 5)],
  ]);
}
