import { describe, expect, test } from 'vitest';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { listGatesets } from '../../src/circuit/gatesets.js';
import { compile } from '../../src/library/compile.js';
import { distance, fromRows, toRows } from '../../src/linalg/matrix.js';
import { seededRandom } from '../../src/linalg/random.js';
import { SOLVERS } from '../../src/solvers/registry.js';
import { ansatzMatrix, randomAnsatz } from '../../src/synthesis/ansatz.js';
import { contextFor } from './support.js';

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

/** One of the gateset's own entanglers, between random single-qudit gates. */
function oneGateTarget(gateset) {
  const radix = String(gateset).startsWith('Qutrit') ? 3 : 2;
  const { device } = contextFor({ named: 'identity', qudits: 2, radix }, { gateset });
  const link = device.links.length - 1;
  return toRows(ansatzMatrix(device, randomAnsatz(device, [link], seededRandom(1))));
}

describe.each(gatesets)('%s', (_, gateset) => {
  const matrix = oneGateTarget(gateset);
  const cases = [...SOLVERS.keys()].flatMap((solver) => ['search', 'leap', 'auto'].map((name) => [name, solver]));

  test.each(cases)('%s with %s converges', async (compiler, solver) => {
    const result = await compile({ matrix }, { gateset, compiler, solver, seed: 1, goal_weight: 1 });
    expect(result).toMatchObject({ converged: true, stop_reason: 'solved', weight: 1 });
    expect(distance(fromRows(matrix), circuitMatrix(result))).toBeLessThan(1e-10);
  });
});
