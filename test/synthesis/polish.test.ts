import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { haar } from './support.js';

const SQRT_ISWAP = { two_qudit: 'SQRT_ISWAP' };
const THREE_LAYERS = [0, 1, 2, 3].flatMap((layer) => [
  ...(layer > 0 ? [{ name: 'CNOT', qudits: [0, 1] }] : []),
  { name: 'U3', qudits: [0] },
  { name: 'U3', qudits: [1] },
]);

test.each([
  [{ named: 'qft', qudits: 3 }, { compiler: 'search' }],
  [{ named: 'toffoli' }, { compiler: 'leap' }],
  [{ named: 'swap' }, { compiler: 'search', solver: 'bfgs' }],
  [{ state: [0.6, 0, 0, 0.8] }, { compiler: 'search' }],
  [{ named: 'cnot' }, { compiler: 'search', gateset: SQRT_ISWAP }],
  [{ named: 'swap' }, { gateset: SQRT_ISWAP }],
  [{ named: 'swap' }, { gateset: { two_qudit: 'SQRT_CNOT' } }],
  [{ named: 'swap' }, { structure: THREE_LAYERS }],
])('%j with %j ends at rounding', async (target, options) => {
  expect((await compile(target, { ...options, seed: 1, threads: 1 })).distance).toBeLessThan(1e-25);
});

test.each(['matrix_distance_squared', 'matrix_distance', 'distance_with_initial_state'])(
  'least squares serves %s',
  async (error_func) => {
    const result = await compile(haar(4, 1), { error_func, solver: 'least_squares', compiler: 'search', seed: 1 });
    expect(result).toMatchObject({ converged: true, weight: error_func.endsWith('state') ? 1 : 3 });
    expect(result.distance).toBeLessThan(1e-25);
  },
);

test("but not a comparison of the caller's that has no residuals", async () => {
  const options = { error_func: () => 0, solver: 'least_squares' };
  await expect(compile({ named: 'cnot' }, options)).rejects.toMatchObject({ code: 'solver_mismatch' });
});
