import type { Random } from '../../base/random.js';
import { zeros } from '../../linalg/matrix.js';
import type { TargetObjective } from '../../objectives/objective.js';
import { cma, populationSize } from '../../optimisers/cma.js';
import { leastSquares, levenbergMarquardt, NormalEquations } from '../../optimisers/least-squares.js';
import { SOLVERS } from '../../optimisers/registry.js';
import type { Solution, Solver } from '../../optimisers/solver.js';
import { type Aim, stallWatch } from '../../optimisers/stopping.js';
import { CentredCircuit, ChartedCircuit } from './circuit-problem.js';
import { Columns } from './columns.js';
import type { Cost } from './cost.js';
import { type Element, pack, parameterCount, unpack } from './element.js';
import { GapCost } from './gap-cost.js';
import { PluginCost } from './plugin-cost.js';
import { runElements } from './sweep.js';

export interface ElementControls {
  /** For `eval_func`. */
  goal: number;
  /** In rounds: one iteration of least squares, or as many of another solver's as its pace says. */
  maxIterations: number;
  aim: Aim;
  random: Random;
  stopped(): boolean;
}

export interface ElementFit {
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

/** In modelled microseconds. A time slice waits for a task's end, so a fit is cut here, even within a round. */
const LONGEST_FIT = 2e6;
const ROUNDS_TO_STALL = 4;

function paceOf(solver: Solver, parameters: number): number {
  if (solver.pace) return Math.max(1, Math.ceil(solver.pace(parameters)));
  return { residuals: 1, gradient: 4 + Math.ceil(parameters / 4), value: 20 * (parameters + 1) }[solver.needs];
}

/** The general fit path: any gates, any objective and any solver, on the columns that count. */
export class ElementFitter {
  private readonly objective: TargetObjective;
  private readonly solver: Solver;
  private readonly errorCost: Cost;
  private readonly columns: Columns;
  private equations: NormalEquations | undefined;

  constructor(objective: TargetObjective, solver: Solver, qudits: number, radix: number) {
    const { guide } = objective;
    this.objective = objective;
    this.solver = solver;
    this.columns = new Columns(qudits, radix, objective.input.cols);
    this.errorCost = guide.comparison
      ? new PluginCost(guide.comparison, solver.needs === 'residuals', guide, qudits, radix)
      : new GapCost(guide, qudits, radix);
  }

  /** The value of `eval_func`. */
  distance(elements: readonly Element[]): number {
    const { objective } = this;
    if (objective.inStep) return objective.fromDelta(this.errorCost.align(elements));
    const data = pack(objective.input);
    runElements(this.columns, data, elements);
    return objective.evaluate(unpack(data, 0, zeros(objective.input.rows, objective.input.cols)));
  }

  /** Leaves the elements at the best point found. */
  fit(elements: readonly Element[], controls: ElementControls): ElementFit {
    const { solver, errorCost, objective } = this;
    const { stopped, random } = controls;
    const goal = objective.inStep ? objective.toDelta(controls.goal) * GOAL_MARGIN : Number.NEGATIVE_INFINITY;
    if (solver === leastSquares) {
      this.equations ??= new NormalEquations();
      const { equations } = this;
      const point = new CentredCircuit(errorCost, elements, stopped);
      return this.supervise(elements, point, 1, controls, (limits) =>
        levenbergMarquardt(point, point.value, { ...limits, goal }, equations),
      );
    }
    const chart = new ChartedCircuit(errorCost, elements, solver.needs, stopped);
    const { problem } = chart;
    // δ is about half the squared distance to a solution.
    const step = errorCost.alignsFreely ? Math.min(0.5, Math.max(1e-12, Math.sqrt(chart.value) / 2)) : undefined;
    return this.supervise(elements, chart, paceOf(solver, problem.parameters), controls, (limits) => {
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
    elements: readonly Element[],
    subject: Subject,
    pace: number,
    controls: ElementControls,
    solve: (limits: { maxIterations: number; stopped(): boolean }) => Pick<Solution, 'iterations' | 'stop'>,
  ): ElementFit {
    const { objective } = this;
    // A plug-in may restart or climb on purpose, so it is judged only at its end.
    const isBuiltIn = [...SOLVERS.values()].includes(this.solver);
    const hasStalled = isBuiltIn ? stallWatch(controls.aim) : (): boolean => false;
    const before = subject.value;
    const evaluate = (): number => {
      subject.settle();
      return objective.inStep ? objective.fromDelta(subject.value) : this.distance(elements);
    };
    let polls = 0;
    let finished = false;
    const stopped = (): boolean => {
      if (!finished && polls++ % pace === 0) {
        finished = hasStalled(subject.value) || (!objective.inStep && evaluate() < controls.goal * GOAL_MARGIN);
      }
      return finished || controls.stopped();
    };
    const affordable = LONGEST_FIT / this.roundCost(elements.length, parameterCount(elements));
    const maxIterations = Math.min(controls.maxIterations * pace, Math.ceil(affordable * pace));
    const { iterations, stop } = solve({ maxIterations, stopped });
    // So short a fit ends before its rounds can show a stall.
    const isBrief = affordable < Math.min(controls.maxIterations, ROUNDS_TO_STALL);
    const gainedLittle = (!isBuiltIn || isBrief) && before - subject.value <= 0.01 * Math.abs(before);
    return {
      distance: evaluate(),
      error: subject.value,
      iterations: Math.ceil(iterations / pace),
      settled: finished || gainedLittle || stop === 'goal' || stop === 'stalled',
    };
  }
}
