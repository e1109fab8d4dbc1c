import { type Matrix, scale, zeros } from '../../linalg/matrix.js';
import { bestPhase } from '../../objectives/best-phase.js';
import type { Comparison } from '../../objectives/comparison.js';
import { evalFuncFromResiduals, withPhase } from '../../objectives/comparisons.js';
import type { Guide } from '../../objectives/objective.js';
import type { Linearisation } from '../../optimisers/least-squares.js';
import { Columns } from './columns.js';
import type { Cost } from './cost.js';
import { type Element, pack, unpack } from './element.js';
import { runElements, sweepForwards } from './sweep.js';

const DIFFERENCE_WIDTH = 1e-6;

/** `actual` a little ahead and a little behind along `direction`, for a central difference. */
function straddle(actual: Matrix, direction: Matrix): Matrix[] {
  return [DIFFERENCE_WIDTH, -DIFFERENCE_WIDTH].map((width) => ({
    ...actual,
    re: actual.re.map((x, i) => x + width * direction.re[i]),
    im: actual.im.map((y, i) => y + width * direction.im[i]),
  }));
}

/** A caller's own comparison of `wanted` with e^{iφ}·V·input. */
export class PluginCost implements Cost {
  readonly alignsFreely = false;
  phase = 0;
  private readonly comparison: Comparison;
  private readonly columns: Columns;
  private readonly input: Float64Array;
  private readonly wanted: Matrix;

  /** With `squares`, the error is the sum of the squared residuals, whatever the comparison's `value` is. */
  constructor(comparison: Comparison, squares: boolean, { input, wanted }: Guide, qudits: number, radix: number) {
    const { residuals, residualsDerivative } = comparison;
    this.comparison =
      squares && residuals
        ? evalFuncFromResiduals(residuals.bind(comparison), residualsDerivative?.bind(comparison))
        : comparison;
    this.columns = new Columns(qudits, radix, input.cols);
    this.input = pack(input);
    this.wanted = wanted;
  }

  align(elements: readonly Element[]): number {
    const { phase, value } = bestPhase(this.comparison, this.wanted, this.run(elements, 0));
    this.phase = phase;
    return value;
  }

  value(elements: readonly Element[], phase: number): number {
    return this.comparison.value(this.wanted, this.run(elements, phase));
  }

  gradient(
    elements: readonly Element[],
    parameters: number,
    phase?: number,
  ): { value: number; gradient: Float64Array } {
    const { comparison, wanted } = this;
    if (phase === undefined) this.align(elements);
    const { actual, direction } = this.sweep(elements, parameters, phase ?? this.phase, () => false);
    const gradient = new Float64Array(parameters + 1).map((_, k) => {
      if (comparison.derivative) return comparison.derivative(wanted, actual, direction(k));
      const [ahead, behind] = straddle(actual, direction(k)).map((moved) => comparison.value(wanted, moved));
      return (ahead - behind) / (2 * DIFFERENCE_WIDTH);
    });
    return { value: comparison.value(wanted, actual), gradient };
  }

  residuals(elements: readonly Element[], _parameters: number, phase: number): Float64Array {
    return this.residualsAt(this.run(elements, phase));
  }

  linearise(elements: readonly Element[], parameters: number, phase: number, stopped: () => boolean): Linearisation {
    const { actual, direction } = this.sweep(elements, parameters, phase, stopped);
    const residuals = this.residualsAt(actual);
    const jacobian = new Float64Array((parameters + 1) * residuals.length);
    for (let k = 0; k <= parameters; k++) jacobian.set(this.residualsSlope(actual, direction(k)), k * residuals.length);
    return { residuals, jacobian };
  }

  private residualsAt(actual: Matrix): Float64Array {
    if (!this.comparison.residuals) throw new TypeError('The comparison has no residuals.');
    return Float64Array.from(this.comparison.residuals(this.wanted, actual));
  }

  private residualsSlope(actual: Matrix, direction: Matrix): Float64Array {
    const { comparison } = this;
    if (comparison.residualsDerivative) return comparison.residualsDerivative(this.wanted, actual, direction);
    const [ahead, behind] = straddle(actual, direction).map((moved) => this.residualsAt(moved));
    return ahead.map((entry, i) => (entry - behind[i]) / (2 * DIFFERENCE_WIDTH));
  }

  private block(data: Float64Array, index: number, phase: number): Matrix {
    return withPhase(unpack(data, index * this.columns.length, zeros(this.wanted.rows, this.wanted.cols)), phase);
  }

  private run(elements: readonly Element[], phase: number): Matrix {
    const data = this.input.slice();
    runElements(this.columns, data, elements);
    return this.block(data, 0, phase);
  }

  /** The circuit's columns, and their derivative by each parameter. */
  private sweep(
    elements: readonly Element[],
    parameters: number,
    phase: number,
    stopped: () => boolean,
  ): { actual: Matrix; direction(parameter: number): Matrix } {
    const stack = new Float64Array((parameters + 1) * this.columns.length);
    stack.set(this.input);
    sweepForwards(this.columns, stack, elements, elements.length, stopped);
    const actual = this.block(stack, 0, phase);
    return { actual, direction: (k) => (k < parameters ? this.block(stack, 1 + k, phase) : scale(actual, 0, 1)) };
  }
}
