import { EigenvalueDecomposition, Matrix as RealMatrix } from 'ml-matrix';
import { gaussian, type Random } from '../base/random.js';
import type { Solution, Solver } from './solver.js';
import { reasonToStop } from './stopping.js';
import { addScaled, dot } from './vectors.js';

const FIRST_SIGMA = 0.5;
const SMALLEST_SPREAD = 1e-14;
const LARGEST_CONDITION = 1e15;

/** Hansen's default strategy parameters for n dimensions. */
interface Strategy {
  population: number;
  /** Of the better half of a generation, best first. They sum to 1. */
  weights: number[];
  /** The variance-effective number of parents. */
  parents: number;
  pathRate: number;
  sigmaRate: number;
  sigmaDamping: number;
  rankOneRate: number;
  rankMuRate: number;
  /** The expected length of a standard normal vector. */
  normalLength: number;
}

export function populationSize(n: number): number {
  return 4 + Math.floor(3 * Math.log(Math.max(1, n)));
}

function strategyFor(n: number): Strategy {
  const population = populationSize(n);
  const raw = Array.from({ length: population >> 1 }, (_, i) => Math.log((population + 1) / 2 / (i + 1)));
  const total = raw.reduce((sum, weight) => sum + weight);
  const weights = raw.map((weight) => weight / total);
  const parents = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
  const sigmaRate = (parents + 2) / (n + parents + 5);
  const rankOneRate = 2 / ((n + 1.3) ** 2 + parents);
  return {
    population,
    weights,
    parents,
    pathRate: (4 + parents / n) / (n + 4 + (2 * parents) / n),
    sigmaRate,
    sigmaDamping: 1 + sigmaRate + 2 * Math.max(0, Math.sqrt((parents - 1) / (n + 1)) - 1),
    rankOneRate,
    rankMuRate: Math.min(1 - rankOneRate, (2 * (parents - 2 + 1 / parents)) / ((n + 2) ** 2 + parents)),
    normalLength: Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
  };
}

/** x = mean + σ·shaped, where shaped = B·D·normal for the covariance B·D²·Bᵀ. */
interface Sample {
  normal: Float64Array;
  shaped: Float64Array;
  x: Float64Array;
  value: number;
}

/** The normal distribution that the search draws from and adapts. */
class Distribution {
  private readonly n: number;
  private readonly strategy: Strategy;
  private readonly mean: Float64Array;
  private sigma: number;
  /** Only the lower triangle is kept. */
  private readonly covariance: Float64Array;
  /** B, row by row, and the diagonal of D. */
  private readonly axes: Float64Array;
  private readonly lengths: Float64Array;
  private readonly sigmaPath: Float64Array;
  private readonly covariancePath: Float64Array;
  private readonly scratch: Float64Array;
  private generations = 0;

  constructor(start: Float64Array, sigma: number, strategy: Strategy) {
    const n = start.length;
    this.n = n;
    this.strategy = strategy;
    this.mean = start.slice();
    this.sigma = sigma;
    this.covariance = new Float64Array(n * n).map((_, i) => (i % (n + 1) === 0 ? 1 : 0));
    this.axes = this.covariance.slice();
    this.lengths = new Float64Array(n).fill(1);
    this.sigmaPath = new Float64Array(n);
    this.covariancePath = new Float64Array(n);
    this.scratch = new Float64Array(n);
  }

  get hasCollapsed(): boolean {
    const longest = Math.max(...this.lengths);
    return !(this.sigma * longest > SMALLEST_SPREAD && (longest / Math.min(...this.lengths)) ** 2 < LARGEST_CONDITION);
  }

  draw({ normal, shaped, x }: Sample, random: Random): void {
    const { n, scratch } = this;
    for (let i = 0; i < n; i++) {
      normal[i] = gaussian(random);
      scratch[i] = normal[i] * this.lengths[i];
    }
    for (let i = 0; i < n; i++) {
      shaped[i] = dot(this.axes, scratch, i * n);
      x[i] = this.mean[i] + this.sigma * shaped[i];
    }
  }

  /** Learns from a generation, sorted best first. */
  adapt(samples: Sample[]): void {
    const { n, sigmaPath, covariancePath } = this;
    const { parents, pathRate, sigmaRate, sigmaDamping, normalLength, rankOneRate, rankMuRate } = this.strategy;
    this.generations++;

    const normal = this.recombine(samples, 'normal');
    const sigmaGain = Math.sqrt(sigmaRate * (2 - sigmaRate) * parents);
    for (let i = 0; i < n; i++)
      sigmaPath[i] = (1 - sigmaRate) * sigmaPath[i] + sigmaGain * dot(this.axes, normal, i * n);
    const pathLength = Math.sqrt(dot(sigmaPath, sigmaPath)) / normalLength;
    // While σ is far too small the path is long for that reason alone, and must not stretch the covariance.
    const steady = pathLength / Math.sqrt(1 - (1 - sigmaRate) ** (2 * this.generations)) < 1.4 + 2 / (n + 1);

    const shift = this.recombine(samples, 'shaped');
    const pathGain = steady ? Math.sqrt(pathRate * (2 - pathRate) * parents) : 0;
    for (let i = 0; i < n; i++) covariancePath[i] = (1 - pathRate) * covariancePath[i] + pathGain * shift[i];
    addScaled(this.mean, this.sigma, shift);
    this.sigma *= Math.exp((sigmaRate / sigmaDamping) * (pathLength - 1));

    const kept = 1 - rankOneRate - rankMuRate + (steady ? 0 : rankOneRate * pathRate * (2 - pathRate));
    for (let i = 0; i < n * n; i++) this.covariance[i] *= kept;
    this.stretch(rankOneRate, covariancePath);
    for (const [rank, weight] of this.strategy.weights.entries())
      this.stretch(rankMuRate * weight, samples[rank].shaped);
    // The covariance changes slowly, and its eigenproblem is the costly part.
    if (this.generations % Math.ceil(2 / (n * (rankOneRate + rankMuRate))) === 0) this.decompose();
  }

  private recombine(samples: Sample[], part: 'normal' | 'shaped'): Float64Array {
    const sum = this.scratch.fill(0);
    for (const [rank, weight] of this.strategy.weights.entries()) addScaled(sum, weight, samples[rank][part]);
    return sum;
  }

  private stretch(rate: number, direction: Float64Array): void {
    const { n, covariance } = this;
    for (let i = 0; i < n; i++) {
      const factor = rate * direction[i];
      for (let j = 0; j <= i; j++) covariance[i * n + j] += factor * direction[j];
    }
  }

  private decompose(): void {
    const { n, covariance } = this;
    const whole = new RealMatrix(n, n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) whole.set(i, j, covariance[i * n + j]).set(j, i, covariance[i * n + j]);
    }
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(whole, { assumeSymmetric: true });
    this.lengths.set(realEigenvalues.map((variance) => Math.sqrt(Math.max(0, variance))));
    this.axes.set(eigenvectorMatrix.to1DArray());
  }
}

/**
 * The covariance matrix adaptation evolution strategy, (μ/μ_w, λ)-CMA-ES, with rank-one and rank-μ updates and
 * cumulative step-size control. One iteration is one generation.
 */
export const cma: Solver = {
  needs: 'value',
  pace: (parameters) => 20 + 2 * parameters,
  minimise(problem, start, controls): Solution {
    const n = start.length;
    const best = { x: start.slice(), value: problem.value(start) };
    if (n === 0) return { ...best, iterations: 0, stop: reasonToStop(best.value, 0, controls) ?? 'stalled' };
    const strategy = strategyFor(n);
    const distribution = new Distribution(start, controls.step ?? FIRST_SIGMA, strategy);
    const samples = Array.from(
      { length: strategy.population },
      (): Sample => ({ normal: new Float64Array(n), shaped: new Float64Array(n), x: new Float64Array(n), value: 0 }),
    );
    let flatGenerations = 0;
    for (let iterations = 0; ; iterations++) {
      const stop = reasonToStop(best.value, iterations, controls);
      if (stop) return { ...best, iterations, stop };
      if (flatGenerations >= 10 || distribution.hasCollapsed) return { ...best, iterations, stop: 'stalled' };
      for (const sample of samples) {
        distribution.draw(sample, controls.random);
        const value = problem.value(sample.x);
        sample.value = Number.isNaN(value) ? Number.POSITIVE_INFINITY : value;
      }
      samples.sort((a, b) => a.value - b.value);
      const [first, last] = [samples[0], samples[samples.length - 1]];
      if (first.value < best.value) {
        best.x.set(first.x);
        best.value = first.value;
      }
      flatGenerations = last.value - first.value > 1e-14 * Math.abs(first.value) ? 0 : flatGenerations + 1;
      distribution.adapt(samples);
    }
  },
};
