import { zeros } from '../linalg/matrix.js';
import type { Random } from '../linalg/random.js';
import { CentredCircuit, ChartedCircuit } from './circuit-problem.js';
import { cma, populationSize } from './cma.js';
import { Columns } from './columns.js';
import { GapMeasure } from './gap-measure.js';
import { leastSquares, levenbergMarquardt, NormalEquations } from './least-squares.js';
import type { Measure } from './measure.js';
import type { TargetObjective } from './objective.js';
import { PluginMeasure } from './plugin-measure.js';
import { SOLVERS } from './registry.js';
import type { Solution, Solver } from './solver.js';
import { pack, type Step, unpack } from './step.js';
import { type Aim, stallWatch } from './stopping.js';
import { runSteps } from './sweep.js';

export interface StepControls {
  /** For `eval_func`. */
  goal: number;
  /** In rounds: one iteration of least squares, or as many of another solver's as its pace says. */
  maxIterations: number;
  aim: Aim;
  random: Random;
  stopped(): boolean;
}

export interface StepFit {
  /** The value of `eval_func`. */
  distance: number;
  /** What the solver minimised. */
  error: number;
  iterations: number;
  settled: boolean;
}

/** A circuit under a solver's hands. */
interface Subject {
  readonly value: number;
  settle(): void;
}

/** Keeps a fit below its goal when its gates are multiplied out again, in another order and with other rounding. */
const GOAL_MARGIN = 0.99;

/** Arithmetic in a microsecond, roughly, in JavaScript and in the SIMD kernel. */
const SCALAR_RATE = 3000;
const KERNEL_RATE = 8000;

function paceOf(solver: Solver, parameters: number): number {
  if (solver.pace) return Math.max(1, Math.ceil(solver.pace(parameters)));
  return { residuals: 1, gradient: 4 + Math.ceil(parameters / 4), value: 20 * (parameters + 1) }[solver.needs];
}

/** The general fit path: any gates, any objective and any solver, on the columns that count. */
export class StepFitter {
  private readonly objective: TargetObjective;
  private readonly solver: Solver;
  private readonly measure: Measure;
  private readonly columns: Columns;
  private equations: NormalEquations | undefined;

  constructor(objective: TargetObjective, solver: Solver, qudits: number, radix: number) {
    const { guide } = objective;
    this.objective = objective;
    this.solver = solver;
    this.columns = new Columns(qudits, radix, objective.input.cols);
    this.measure = guide.comparison
      ? new PluginMeasure(guide.comparison, solver.needs === 'residuals', guide, qudits, radix)
      : new GapMeasure(guide, qudits, radix);
  }

  /** The value of `eval_func`. */
  distance(steps: readonly Step[]): number {
    const { objective } = this;
    if (objective.inStep) return objective.fromDelta(this.measure.align(steps));
    const data = pack(objective.input);
    runSteps(this.columns, data, steps);
    return objective.evaluate(unpack(data, 0, zeros(objective.input.rows, objective.input.cols)));
  }

  /** Leaves the steps at the best point found. */
  fit(steps: readonly Step[], controls: StepControls): StepFit {
    const { solver, measure, objective } = this;
    const { stopped, random } = controls;
    const goal = objective.inStep ? objective.toDelta(controls.goal) * GOAL_MARGIN : Number.NEGATIVE_INFINITY;
    if (solver === leastSquares) {
      this.equations ??= new NormalEquations();
      const { equations } = this;
      const point = new CentredCircuit(measure, steps, stopped);
      return this.supervise(steps, point, 1, controls, (limits) =>
        levenbergMarquardt(point, point.value, { ...limits, goal }, equations),
      );
    }
    const chart = new ChartedCircuit(measure, steps, solver.needs, stopped);
    const { problem } = chart;
    // δ is about half the squared distance to a solution.
    const step = measure.alignsFreely ? Math.min(0.5, Math.max(1e-12, Math.sqrt(chart.value) / 2)) : undefined;
    return this.supervise(steps, chart, paceOf(solver, problem.parameters), controls, (limits) => {
      if (problem.parameters === 0) return { iterations: 0, stop: 'stalled' };
      const solution = solver.minimise(problem, new Float64Array(problem.parameters), {
        ...limits,
        goal,
        step,
        random,
      });
      // A plug-in may return a point that it never evaluated.
      problem.value(solution.x);
      return solution;
    });
  }

  /** Roughly the microseconds of one round. A formula, never a measurement. */
  roundCost(gates: number, parameters: number): number {
    const { guide } = this.objective;
    const length = 2 * guide.input.re.length;
    const residuals = 2 * guide.rows.length * guide.input.cols;
    const gate = 0.04 + (10 * length) / SCALAR_RATE;
    const pass = gates * gate + 0.05 * parameters + (guide.comparison ? 5 + length / 20 : 0.2);
    const travelled = guide.comparison || residuals < length ? gates / 2 : gates / 4;
    const sweep =
      parameters * ((travelled * 8 * length) / SCALAR_RATE + gate + (guide.comparison ? 5 + length / 20 : 0));
    const [small, large] = [Math.min(parameters, residuals), Math.max(parameters, residuals)];
    const square = parameters ** 2 / SCALAR_RATE;
    const iteration = {
      residuals: 5 + 2 * pass + sweep + (small ** 2 * (large + small / 2)) / KERNEL_RATE,
      gradient: 5 + 10 * square + (guide.comparison ? sweep : 5 * pass + 2 * parameters * gate),
      value: (this.solver === cma ? populationSize(parameters) : 1) * (pass + 20 * square),
    }[this.solver.needs];
    return iteration * paceOf(this.solver, parameters);
  }

  /** Runs a solver, and after each round decides for it whether `eval_func` is met or the fit is going nowhere. */
  private supervise(
    steps: readonly Step[],
    subject: Subject,
    pace: number,
    controls: StepControls,
    solve: (limits: { maxIterations: number; stopped(): boolean }) => Pick<Solution, 'iterations' | 'stop'>,
  ): StepFit {
    const { objective } = this;
    // A plug-in may restart or climb on purpose, so it is judged only at its end.
    const isBuiltIn = [...SOLVERS.values()].includes(this.solver);
    const hasStalled = isBuiltIn ? stallWatch(controls.aim) : (): boolean => false;
    const before = subject.value;
    const evaluate = (): number => {
      subject.settle();
      return objective.inStep ? objective.fromDelta(subject.value) : this.distance(steps);
    };
    let polls = 0;
    let finished = false;
    const stopped = (): boolean => {
      if (!finished && polls++ % pace === 0) {
        finished = hasStalled(subject.value) || (!objective.inStep && evaluate() < controls.goal * GOAL_MARGIN);
      }
      return finished || controls.stopped();
    };
    const { iterations, stop } = solve({ maxIterations: controls.maxIterations * pace, stopped });
    const gainedLittle = !isBuiltIn && before - subject.value <= 0.01 * Math.abs(before);
    return {
      distance: evaluate(),
      error: subject.value,
      iterations: Math.ceil(iterations / pace),
      settled: finished || gainedLittle || stop === 'goal' || stop === 'stalled',
    };
  }
}
