import { seededRandom } from '../../src/base/random.js';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import { zeros } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { evalFuncFromResiduals } from '../../src/objectives/comparisons.js';

export function unitaryTarget(qudits, seed = 1, radix = 2) {
  return { qudits, radix, matrix: randomUnitary(seededRandom(seed), radix ** qudits) };
}

export function basisState(size, index = 0) {
  const state = zeros(size, 1);
  state.re[index] = 1;
  return state;
}

export function stateTarget(qudits, seed = 1, radix = 2, initial = basisState(radix ** qudits)) {
  return { qudits, radix, matrix: randomUnitary(seededRandom(seed), radix ** qudits, 1), initial };
}

export function jobFor(target, options = {}) {
  const gateset = {
    two_qudit: [{ name: target.radix === 2 ? 'CNOT' : 'CSUM', weight: 1 }],
    single_qudit: target.radix === 2 ? 'U3' : 'QUTRIT',
    topology: 'all',
    directed: false,
    radix: target.radix,
  };
  const defaults = {
    gateset,
    solver: 'least_squares',
    error_func: { name: 'matrix_residuals' },
    eval_func: { name: 'matrix_distance_squared' },
    objective: null,
    endianness: 'big',
    threshold: 1e-10,
    weight_limit: null,
    multistart: 16,
    beams: 2,
    seed: 1,
  };
  return { target, options: { ...defaults, ...options } };
}

export function fitControls(overrides = {}) {
  return { goal: 1e-10, maxIterations: 100, aim: 'reach', random: seededRandom(7), stopped: () => false, ...overrides };
}

const difference = (a, b) => Float64Array.of(...b.re.map((x, i) => x - a.re[i]), ...b.im.map((y, i) => y - a.im[i]));
const plain = evalFuncFromResiduals(difference, (a, _b, direction) => difference(zeros(a.rows, a.cols), direction));
const largest = { value: (a, b) => Math.max(...difference(a, b).map(Math.abs)) };

/** Plug-ins in every form. None of these comparisons is blind to the global phase. */
export const PLUGINS = {
  ...NO_EXTENSIONS,
  comparisons: new Map([
    ['with_jacobian', plain],
    ['residuals_only', evalFuncFromResiduals(difference)],
    ['with_gradient', { value: plain.value, derivative: plain.derivative }],
    ['value_only', { value: plain.value }],
    ['largest', largest],
  ]),
  objectives: new Map([['own', () => ({ error: plain, evaluate: largest })]]),
};
