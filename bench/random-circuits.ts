// Targets that hide a circuit of known length.

import { type Random, randomIndex } from '../src/base/random.js';
import { namedUnitary } from '../src/circuit/named.js';
import { applyGate } from '../src/linalg/apply.js';
import { identity, type Matrix } from '../src/linalg/matrix.js';
import { randomUnitary } from '../src/linalg/random-unitary.js';
import type { Edge } from './circuits.js';
import { count, dressed } from './formulas.js';

/** A circuit of random gates, as its matrix, and the CNOTs that it takes as written. */
export interface RandomCircuit {
  matrix: Matrix;
  cnots: number;
}

/** A Haar-random two-qubit gate on each pair in turn, at three CNOTs each. */
function randomBlocks(random: Random, qubits: number, pairs: Edge[]): RandomCircuit {
  const matrix = identity(2 ** qubits);
  for (const pair of pairs) applyGate(matrix, randomUnitary(random, 4), pair, 2);
  return { matrix, cnots: 3 * pairs.length };
}

/** Layers of random gates that pair the qubits at random, as in the quantum volume test. */
export function quantumVolume(random: Random, qubits: number, layers: number): RandomCircuit {
  const pairs = count(layers).flatMap(() => {
    const left = count(qubits);
    const draw = (): number => left.splice(randomIndex(random, left.length), 1)[0];
    return count(qubits >> 1).map((): Edge => [draw(), draw()]);
  });
  return randomBlocks(random, qubits, pairs);
}

/** Layers of random gates on a line, on even and odd edges in turn. */
export function randomBricks(random: Random, qubits: number, layers: number): RandomCircuit {
  const layer = (index: number): Edge[] =>
    count(qubits - 1).flatMap((q): Edge[] => ((q + index) % 2 ? [] : [[q, q + 1]]));
  return randomBlocks(random, qubits, count(layers).flatMap(layer));
}

/** CNOTs between any qubits, among random single-qubit gates. */
export function randomCnots(random: Random, qubits: number, cnots: number): RandomCircuit {
  const matrix = dressed(identity(2 ** qubits), random);
  for (let i = 0; i < cnots; i++) {
    const a = randomIndex(random, qubits);
    const pair = [a, (a + 1 + randomIndex(random, qubits - 1)) % qubits];
    applyGate(matrix, namedUnitary('cnot'), pair, 2);
    for (const qubit of pair) applyGate(matrix, randomUnitary(random, 2), [qubit], 2);
  }
  return { matrix, cnots };
}
