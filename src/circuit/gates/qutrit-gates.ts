import { type Matrix, zeros } from '../../linalg/matrix.js';
import { constant, formula } from './formula.js';
import { type GateRecord, record } from './record.js';

const TWO_QUTRITS = { radix: 3, qudits: 2, spelling: {}, controlled: true };

/** Takes basis state k to `images[k]`. */
function permutation(images: number[]): Matrix {
  const result = zeros(images.length);
  images.forEach((image, k) => {
    result.re[image * images.length + k] = 1;
  });
  return result;
}

const EXCHANGE_10_11 = permutation([0, 1, 2, 4, 3, 5, 6, 7, 8]);

export const QUTRIT_GATES: readonly GateRecord[] = [
  record({
    name: 'QUTRIT',
    radix: 3,
    qudits: 1,
    parameterNames: ['theta1', 'theta2', 'theta3', 'phi1', 'phi2', 'phi3', 'phi4', 'phi5'],
    help: 'Any element of SU(3), in the parameters of Bronzan (Phys. Rev. D 38, p. 1994)',
    symbol: 'SU(3)',
    spelling: {},
    ...formula(3, 1, [
      { at: [0, 0], cos: [0, 1], phase: [0, 0, 0, 1, 0, 0, 0, 0] },
      { at: [0, 1], sin: [0], phase: [0, 0, 0, 0, 0, 1, 0, 0] },
      { at: [0, 2], cos: [0], sin: [1], phase: [0, 0, 0, 0, 0, 0, 1, 0] },
      { at: [1, 0], sin: [1, 2], phase: [0, 0, 0, 0, 0, 0, -1, -1] },
      { at: [1, 0], cos: [1, 2], sin: [0], phase: [0, 0, 0, 1, 1, -1, 0, 0], factor: -1 },
      { at: [1, 1], cos: [0, 2], phase: [0, 0, 0, 0, 1, 0, 0, 0] },
      { at: [1, 2], cos: [1], sin: [2], phase: [0, 0, 0, -1, 0, 0, 0, -1], factor: -1 },
      { at: [1, 2], cos: [2], sin: [0, 1], phase: [0, 0, 0, 0, 1, -1, 1, 0], factor: -1 },
      { at: [2, 0], cos: [1], sin: [0, 2], phase: [0, 0, 0, 1, 0, -1, 0, 1], factor: -1 },
      { at: [2, 0], cos: [2], sin: [1], phase: [0, 0, 0, 0, -1, 0, -1, 0], factor: -1 },
      { at: [2, 1], cos: [0], sin: [2], phase: [0, 0, 0, 0, 0, 0, 0, 1] },
      { at: [2, 2], cos: [1, 2], phase: [0, 0, 0, -1, -1, 0, 0, 0] },
      { at: [2, 2], sin: [0, 1, 2], phase: [0, 0, 0, 0, 0, -1, 1, 1], factor: -1 },
    ]),
  }),
  record({
    name: 'CNOT',
    ...TWO_QUTRITS,
    parameterNames: [],
    help: 'The qubit gate on levels 0 and 1, and the identity elsewhere',
    symbol: 'X₀₁',
    ...constant(EXCHANGE_10_11),
  }),
  record({
    name: 'CSUM',
    ...TWO_QUTRITS,
    parameterNames: [],
    help: 'Adds the first qutrit to the second, modulo 3',
    symbol: 'SUM',
    ...constant(permutation([0, 1, 2, 4, 5, 3, 8, 6, 7])),
  }),
  record({
    name: 'CPI',
    ...TWO_QUTRITS,
    parameterNames: [],
    help: 'Exchanges 10 and 11',
    symbol: 'CPI',
    ...constant(EXCHANGE_10_11),
  }),
  record({
    name: 'CPI_PHASE',
    ...TWO_QUTRITS,
    parameterNames: ['phi0', 'phi1', 'phi2', 'phi3', 'phi4'],
    // Unrelated to each other and to π, like the stray phases of a real device.
    defaults: [0.7, 1.9, 4.3, 2.6, 5.5],
    help: 'Takes 10 to 11 and 11 to −exp(iφ₀)·10, and puts the phases φ₁ to φ₄ on 12, 20, 21 and 22',
    symbol: 'CPI(φ)',
    ...formula(9, 1, [
      { at: [0, 0] },
      { at: [1, 1] },
      { at: [2, 2] },
      { at: [4, 3] },
      { at: [3, 4], phase: [1], factor: -1 },
      { at: [5, 5], phase: [0, 1] },
      { at: [6, 6], phase: [0, 0, 1] },
      { at: [7, 7], phase: [0, 0, 0, 1] },
      { at: [8, 8], phase: [0, 0, 0, 0, 1] },
    ]),
  }),
];
