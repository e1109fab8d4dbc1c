// The arithmetic rate of building the normal equations, against this machine's WebAssembly SIMD peak.
import { instantiateKernel } from '../../src/kernel/instance.js';
import { type KernelCircuit, UnitaryKernel } from '../../src/kernel/unitary.js';
import type { Matrix } from '../../src/linalg/matrix.js';
import { type Edge, qubitsOf } from '../circuits.js';

export interface KernelRate {
  /** Operations in the products of gates, and in the tangents and Gram matrix. */
  products: number;
  equations: number;
  /** Of one call, by precision. */
  seconds: { single: number; double: number };
  /** Operations a second. */
  peak: { integer: number; double: number };
}

/** The seconds of one call in the quickest of many short spells: V8 has optimised the code by then, and nothing cut in. */
function secondsPerCall(call: () => unknown): number {
  let best = Infinity;
  for (let spell = 0; spell < 200; spell++) {
    const startMs = performance.now();
    let calls = 0;
    for (; performance.now() - startMs < 1; calls++) call();
    best = Math.min(best, (performance.now() - startMs) / 1000 / calls);
  }
  return best;
}

/**
 * The multiplications and additions that the formulas need, for N rows and p parameters: 14N² to apply a single-qubit
 * gate; 4N³ for each product P₀†P₁ or P₀†P₀, of which a gate needs one less than it has axes; 2N² for each entry in the
 * upper triangle of the Gram matrix of p + 1 vectors. Rounding, packing and blocks that overshoot take time but add none.
 */
export function operationCounts(size: number, freedom: number[]): Pick<KernelRate, 'products' | 'equations'> {
  const vectors = freedom.reduce((sum, axes) => sum + axes, 1);
  const correlations = freedom.reduce((sum, axes) => sum + axes - 1, 0);
  return {
    products: 14 * size ** 2 * freedom.length,
    equations: 4 * size ** 3 * correlations + size ** 2 * vectors * (vectors + 1),
  };
}

export function measureKernelRate(target: Matrix, structure: Edge[], locals: Float64Array): KernelRate {
  const freedom = [...Array(qubitsOf(target)).fill(3), ...Array(2 * structure.length).fill(2)];
  const circuit: KernelCircuit = { links: structure.flatMap((edge) => [...edge, -1]), freedom, locals };
  const kernel = new UnitaryKernel(target, []);
  const time = (precision: 'single' | 'double'): number =>
    secondsPerCall(() => kernel.normalEquations(circuit, precision));
  const { peakInteger, peakDouble } = instantiateKernel();
  const rate = (run: typeof peakDouble): number => run(2e4, 1) / secondsPerCall(() => run(2e4, 1));
  return {
    ...operationCounts(target.rows, freedom),
    seconds: { single: time('single'), double: time('double') },
    peak: { integer: rate(peakInteger), double: rate(peakDouble) },
  };
}

/** The time that the operations would take at their own kind's peak, over the time they took. */
export function shareOfPeak(
  { products, equations, seconds, peak }: KernelRate,
  precision: 'single' | 'double',
): number {
  if (precision === 'double') return (products + equations) / peak.double / seconds.double;
  // A vector holds twice as many single-precision numbers as double ones.
  return (products / (2 * peak.double) + equations / peak.integer) / seconds.single;
}
