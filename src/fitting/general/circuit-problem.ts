import type { Linearisation, MovingPoint } from '../../optimisers/least-squares.js';
import type { Problem, Solver } from '../../optimisers/solver.js';
import { dot } from '../../optimisers/vectors.js';
import type { Cost } from './cost.js';
import { type Element, parameterCount } from './element.js';

/** The parameters of a circuit for least squares: each accepted step becomes the centre of every gate's chart. */
export class CentredCircuit implements MovingPoint {
  readonly parameters: number;
  private readonly errorCost: Cost;
  private readonly elements: readonly Element[];
  private readonly free: readonly Element[];
  private readonly stopped: () => boolean;
  private readonly origin: Float64Array;
  private phase: number;
  private attemptedPhase = 0;
  /** The error at the centre. */
  value: number;
  private attemptedValue = 0;

  constructor(errorCost: Cost, elements: readonly Element[], stopped: () => boolean) {
    this.parameters = parameterCount(elements) + 1;
    this.errorCost = errorCost;
    this.elements = elements;
    this.free = elements.filter((element) => element.count > 0);
    this.stopped = stopped;
    this.origin = new Float64Array(this.parameters);
    this.value = errorCost.align(elements);
    this.phase = errorCost.phase;
  }

  linearise(): Linearisation {
    for (const element of this.free) element.move(this.origin, true);
    return this.errorCost.linearise(this.elements, this.parameters - 1, this.phase, this.stopped);
  }

  attempt(x: Float64Array): number {
    const { errorCost, elements } = this;
    for (const element of this.free) element.move(x, false);
    const stepped = this.phase + x[this.parameters - 1];
    this.attemptedValue = errorCost.alignsFreely ? errorCost.align(elements) : errorCost.value(elements, stepped);
    this.attemptedPhase = errorCost.alignsFreely ? errorCost.phase : stepped;
    return this.attemptedValue;
  }

  accept(): void {
    for (const element of this.free) element.recentre();
    this.phase = this.attemptedPhase;
    this.value = this.attemptedValue;
  }

  /** Leaves the elements at the best point so far. */
  settle(): void {
    for (const element of this.free) element.move(this.origin, false);
  }
}

/**
 * The parameters of a circuit for any other solver, in one chart whose origin is the circuit as it was given. The global
 * phase is the last of them, unless the measure finds it for free and the solver wants no residuals.
 */
export class ChartedCircuit {
  readonly problem: Problem;
  /** The least error that the solver has seen. */
  value: number;
  private readonly best: Float64Array;
  private readonly free: readonly Element[];

  constructor(errorCost: Cost, elements: readonly Element[], needs: Solver['needs'], stopped: () => boolean) {
    const own = parameterCount(elements);
    const seeksPhase = needs === 'residuals' || !errorCost.alignsFreely;
    const parameters = own + (seeksPhase ? 1 : 0);
    this.free = elements.filter((element) => element.count > 0);
    this.best = new Float64Array(parameters);
    this.value = errorCost.align(elements);
    const startPhase = errorCost.phase;

    /** Moves the elements, and returns the phase. */
    const moveTo = (x: Float64Array, withSlopes: boolean): number => {
      for (const element of this.free) element.move(x, withSlopes);
      return seeksPhase ? startPhase + x[own] : startPhase;
    };
    const problem: Problem = {
      parameters,
      value: (x) => {
        const phase = moveTo(x, false);
        return this.record(x, seeksPhase ? errorCost.value(elements, phase) : errorCost.align(elements));
      },
    };
    if (needs !== 'value') {
      problem.gradient = (x) => {
        const phase = moveTo(x, true);
        const { value, gradient } = errorCost.gradient(elements, own, seeksPhase ? phase : undefined);
        return { value: this.record(x, value), gradient: gradient.subarray(0, parameters) };
      };
    }
    if (needs === 'residuals') {
      const recordSquares = (x: Float64Array, residuals: Float64Array): Float64Array => {
        this.record(x, dot(residuals, residuals));
        return residuals.slice();
      };
      problem.residuals = (x) => recordSquares(x, errorCost.residuals(elements, own, moveTo(x, false)));
      problem.jacobian = (x) => {
        const { residuals, jacobian } = errorCost.linearise(elements, own, moveTo(x, true), stopped);
        return { residuals: recordSquares(x, residuals), jacobian: jacobian.slice() };
      };
    }
    this.problem = problem;
  }

  /** Leaves the elements at the best point so far. */
  settle(): void {
    for (const element of this.free) element.move(this.best, false);
  }

  private record(x: Float64Array, value: number): number {
    if (value < this.value) {
      this.value = value;
      this.best.set(x);
    }
    return value;
  }
}
