import { describe, expect, test } from 'vitest';
import { ansatzMatrix, randomAnsatz } from '../../../src/ansatz/ansatz.js';
import { ansatzToCircuit } from '../../../src/ansatz/convert.js';
import { seededRandom } from '../../../src/base/random.js';
import { circuitMatrix } from '../../../src/circuit/evaluate.js';
import { listGatesets } from '../../../src/circuit/gatesets.js';
import { compile } from '../../../src/library/compile.js';
import { distance, fromRows, toRows } from '../../../src/linalg/matrix.js';
import { SOLVERS } from '../../../src/optimisers/registry.js';
import { contextFor } from '../support.js';

const controlledY = {
  name: 'CY',
  controlled: [
    [0, [0, -1]],
    [[0, 1], 0],
  ],
};
const mixed = [
  { name: 'CZ', weight: 1.5 },
  { name: 'ISWAP', weight: 1 },
];

const gatesets = [
  ...listGatesets(new Map()).map(({ name }) => [name, name]),
  ...['ECR', 'SQRT_CNOT', 'SQRT_ISWAP'].map((name) => [name, { two_qudit: name }]),
  ['a custom gate', { two_qudit: controlledY }],
  ['weighted gates', { two_qudit: mixed }],
  ['a directed edge', { topology: [[1, 0]], directed: true }],
];

/** One of the gateset's own entanglers between random single-qudit gates, and the structure that has those left free. */
function oneGateTarget(gateset) {
  const { device, job } = contextFor({ named: 'identity', qudits: 2 }, { gateset });
  const ansatz = randomAnsatz(device, [device.links.length - 1], seededRandom(1));
  const structure = ansatzToCircuit(device, ansatz, job.options.gateset).gates.map(({ name, qudits }) => ({
    ...(name === controlledY.name ? controlledY : { name }),
    qudits,
  }));
  // Fits of a whole two-qutrit unitary mostly end in local minima, which the derivative-free solvers take seconds to
  // reach. So qutrits prepare the circuit's state here, and CSUM is compiled in the search's own tests.
  const input = device.radix === 2 ? undefined : fromRows(Array.from({ length: 9 }, (_, row) => [Number(row === 0)]));
  const wanted = ansatzMatrix(device, ansatz, input);
  return { target: input ? { state: toRows(wanted).flat() } : { matrix: toRows(wanted) }, input, wanted, structure };
}

describe.each(gatesets)('%s', (_, gateset) => {
  const { target, input, wanted, structure } = oneGateTarget(gateset);
  const compilers = ['search', 'leap', 'auto', 'fit'];
  const cases = compilers.flatMap((compiler) => [...SOLVERS.keys()].map((solver) => [compiler, solver]));

  test.each(cases)('%s with %s converges', async (compiler, solver) => {
    const goal = compiler === 'fit' ? { structure } : { goal_weight: 1, multistart: 1 };
    const result = await compile(target, { gateset, compiler, solver, seed: 1, ...goal });
    expect(result).toMatchObject({ converged: true, stop_reason: 'solved', weight: 1 });
    expect(distance(wanted, circuitMatrix(result, undefined, input))).toBeLessThan(1e-10);
  });
});
