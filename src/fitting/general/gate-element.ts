import type { Gate } from '../../circuit/gates/gate.js';
import { type Element, pack } from './element.js';

const DIFFERENCE_WIDTH = 1e-6;

/** A gate of the table, or a plug-in's, with all its parameters free. */
export class GateElement implements Element {
  readonly qudits: readonly number[];
  readonly first: number;
  readonly count: number;
  readonly matrix: Float64Array;
  readonly slopes: Float64Array[];
  /** The parameters last moved to. */
  readonly params: number[];
  private centre: number[];
  readonly gate: Gate;

  constructor(gate: Gate, qudits: readonly number[], params: readonly number[], first: number) {
    this.gate = gate;
    this.qudits = qudits;
    this.first = first;
    this.count = params.length;
    this.params = [...params];
    this.centre = [...params];
    this.matrix = pack(gate.matrix(params));
    this.slopes = params.map(() => new Float64Array(this.matrix.length));
  }

  move(x: Float64Array, withSlopes: boolean): void {
    const { gate, params } = this;
    for (let k = 0; k < this.count; k++) params[k] = this.centre[k] + x[this.first + k];
    pack(gate.matrix(params), this.matrix);
    if (!withSlopes) return;
    const jacobian = gate.jacobian?.(params);
    for (const [k, slope] of this.slopes.entries()) {
      if (jacobian) pack(jacobian[k], slope);
      else this.estimateSlope(k, slope);
    }
  }

  recentre(): void {
    this.centre = [...this.params];
  }

  /** By central differences, for a post-processor whose solver was chosen for other gates. */
  private estimateSlope(k: number, slope: Float64Array): void {
    const { gate, params } = this;
    const [ahead, behind] = [1, -1].map((side) =>
      pack(gate.matrix(params.with(k, params[k] + side * DIFFERENCE_WIDTH))),
    );
    for (let i = 0; i < slope.length; i++) slope[i] = (ahead[i] - behind[i]) / (2 * DIFFERENCE_WIDTH);
  }
}
