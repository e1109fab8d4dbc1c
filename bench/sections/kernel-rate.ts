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

const SPELLS = 1000;

/**
 * The seconds of each call in the quickest of many short spells: V8 has optimised the code by then, and nothing cut in.
 * The calls take turns, since a shared machine's speed drifts from second to second.
 */
function secondsPerCall(calls: (() => unknown)[]): number[] {
  const best = calls.map(() => Infinity);
  for (let spell = 0; spell < SPELLS; spell++) {
    calls.forEach((call, i) => {
      const startMs = performance.now();
      let count = 0;
      for (; performance.now() - startMs < 1; count++) call();
      best[i] = Math.min(best[i], (performance.now() - startMs) / 1000 / count);
    });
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
  const { peakInteger, peakDouble } = instantiateKernel();
  const peaks = [peakInteger, peakDouble].map((run) => (): number => run(2e4, 1));
  const builds = (['single', 'double'] as const).map((kind) => (): unknown => kernel.normalEquations(circuit, kind));
  const [single, double, ...peakSeconds] = secondsPerCall([...builds, ...peaks]);
  const [integerPeak, doublePeak] = peaks.map((run, i) => run() / peakSeconds[i]);
  return {
    ...operationCounts(target.rows, freedom),
    seconds: { single, double },
    peak: { integer: integerPeak, double: doublePeak },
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
