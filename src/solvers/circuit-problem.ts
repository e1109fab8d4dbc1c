import type { Linearisation, MovingPoint } from './least-squares.js';
import type { Measure } from './measure.js';
import type { Problem, Solver } from './solver.js';
import { parameterCount, type Step } from './step.js';
import { dot } from './vectors.js';

/** The parameters of a circuit for least squares: each accepted step becomes the centre of every gate's chart. */
export class CentredCircuit implements MovingPoint {
  readonly parameters: number;
  private readonly measure: Measure;
  private readonly steps: readonly Step[];
  private readonly free: readonly Step[];
  private readonly stopped: () => boolean;
  private readonly origin: Float64Array;
  private phase: number;
  private attemptedPhase = 0;
  /** The error at the centre. */
  value: number;
  private attemptedValue = 0;

  constructor(measure: Measure, steps: readonly Step[], stopped: () => boolean) {
    this.parameters = parameterCount(steps) + 1;
    this.measure = measure;
    this.steps = steps;
    this.free = steps.filter((step) => step.count > 0);
    this.stopped = stopped;
    this.origin = new Float64Array(this.parameters);
    this.value = measure.align(steps);
    this.phase = measure.phase;
  }

  linearise(): Linearisation {
    for (const step of this.free) step.move(this.origin, true);
    return this.measure.linearise(this.steps, this.parameters - 1, this.phase, this.stopped);
  }

  attempt(x: Float64Array): number {
    const { measure, steps } = this;
    for (const step of this.free) step.move(x, false);
    const stepped = this.phase + x[this.parameters - 1];
    this.attemptedValue = measure.alignsFreely ? measure.align(steps) : measure.value(steps, stepped);
    this.attemptedPhase = measure.alignsFreely ? measure.phase : stepped;
    return this.attemptedValue;
  }

  accept(): void {
    for (const step of this.free) step.recentre();
    this.phase = this.attemptedPhase;
    this.value = this.attemptedValue;
  }

  /** Leaves the steps at the best point so far. */
  settle(): void {
    for (const step of this.free) step.move(this.origin, false);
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
  private readonly free: readonly Step[];

  constructor(measure: Measure, steps: readonly Step[], needs: Solver['needs'], stopped: () => boolean) {
    const own = parameterCount(steps);
    const seeksPhase = needs === 'residuals' || !measure.alignsFreely;
    const parameters = own + (seeksPhase ? 1 : 0);
    this.free = steps.filter((step) => step.count > 0);
    this.best = new Float64Array(parameters);
    this.value = measure.align(steps);
    const startPhase = measure.phase;

    /** Moves the steps, and returns the phase. */
    const moveTo = (x: Float64Array, withSlopes: boolean): number => {
      for (const step of this.free) step.move(x, withSlopes);
      return seeksPhase ? startPhase + x[own] : startPhase;
    };
    const problem: Problem = {
      parameters,
      value: (x) => {
        const phase = moveTo(x, false);
        return this.record(x, seeksPhase ? measure.value(steps, phase) : measure.align(steps));
      },
    };
    if (needs !== 'value') {
      problem.gradient = (x) => {
        const phase = moveTo(x, true);
        const { value, gradient } = measure.gradient(steps, own, seeksPhase ? phase : undefined);
        return { value: this.record(x, value), gradient: gradient.subarray(0, parameters) };
      };
    }
    if (needs === 'residuals') {
      const recordSquares = (x: Float64Array, residuals: Float64Array): Float64Array => {
        this.record(x, dot(residuals, residuals));
        return residuals.slice();
      };
      problem.residuals = (x) => recordSquares(x, measure.residuals(steps, own, moveTo(x, false)));
      problem.jacobian = (x) => {
        const { residuals, jacobian } = measure.linearise(steps, own, moveTo(x, true), stopped);
        return { residuals: recordSquares(x, residuals), jacobian: jacobian.slice() };
      };
    }
    this.problem = problem;
  }

  /** Leaves the steps at the best point so far. */
  settle(): void {
    for (const step of this.free) step.move(this.best, false);
  }

  private record(x: Float64Array, value: number): number {
    if (value < this.value) {
      this.value = value;
      this.best.set(x);
    }
    return value;
  }
}
