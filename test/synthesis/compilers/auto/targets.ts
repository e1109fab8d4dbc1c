import { gaussian, randomIndex, seededRandom } from '../../../../src/base/random.js';
import { namedUnitary } from '../../../../src/circuit/named.js';
import { applyGate } from '../../../../src/linalg/apply.js';
import { fromRows, identity, toRows } from '../../../../src/linalg/matrix.js';
import { randomUnitary } from '../../../../src/linalg/random-unitary.js';

export const HADAMARD = fromRows([
  [Math.SQRT1_2, Math.SQRT1_2],
  [Math.SQRT1_2, -Math.SQRT1_2],
]);

export const asTarget = (matrix) => ({ matrix: toRows(matrix) });
export const asState = (column) => ({ state: toRows(column).map(([amplitude]) => amplitude) });
export const haar = (seed, size, columns) => randomUnitary(seededRandom(seed), size, columns);

export function diagonal(phases) {
  return fromRows(phases.map((phase, i) => phases.map((_, j) => (i === j ? [Math.cos(phase), Math.sin(phase)] : 0))));
}

/** The product of [matrix, qubits] pairs. */
export function product(qubits, gates) {
  const matrix = identity(2 ** qubits);
  for (const [gate, wires] of gates) applyGate(matrix, gate, wires, 2);
  return matrix;
}

export function clifford(seed, qubits) {
  const random = seededRandom(seed);
  const gates = Array.from({ length: 12 * qubits }, () => {
    const a = randomIndex(random, qubits);
    const b = (a + 1 + randomIndex(random, qubits - 1)) % qubits;
    const choices = [
      [HADAMARD, [a]],
      [diagonal([0, Math.PI / 2]), [a]],
      [namedUnitary('cnot'), [a, b]],
    ];
    return choices[randomIndex(random, 3)];
  });
  return product(qubits, gates);
}

export function permutation(seed, size) {
  const random = seededRandom(seed);
  const keys = Array.from({ length: size }, random);
  const order = keys.map((_, i) => i).sort((a, b) => keys[a] - keys[b]);
  return fromRows(order.map((one) => order.map((_, j) => Number(j === one))));
}

export function mapEntries(matrix, change) {
  return { ...matrix, re: matrix.re.map(change), im: matrix.im.map(change) };
}

export function nudged(matrix) {
  const random = seededRandom(9);
  return mapEntries(matrix, (x) => x + 1e-9 * gaussian(random));
}
