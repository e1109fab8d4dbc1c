// General two-qubit gates that lower a spreadTarget's spread: where to add one, and how to tune them all.
import type { PairGate, Probe, QubitPair } from '../../../../kernel/spread.js';
import { identity, type Matrix, multiply } from '../../../../linalg/matrix.js';
import {
  FROM_LEFT,
  FROM_RIGHT,
  ONE_VECTOR,
  PAIR_PLANES,
  pairRotation,
  pairTransfer,
  rotatePairs,
} from '../../../../linalg/pauli-basis.js';
import { bfgs } from '../../../../optimisers/bfgs.js';
import type { LocalSearch } from '../../../rewrite/local-search.js';
import type { SpreadTarget } from './spread-target.js';

export interface Block {
  pair: QubitPair;
  gate: Matrix;
}

export interface Tuned {
  blocks: Block[];
  spread: number;
}

const STRINGS = Array.from({ length: 15 }, (_, i) => i + 1);
/** Only those on both qubits can change a spread. */
const ENTANGLING = STRINGS.filter((string) => string > 3 && string % 4 > 0);
const STARTS = 3;
const SWEEPS = 5;
/** Tuning ends at an iteration that takes less than this share off the spread. */
const LEAST_GAIN = 2e-3;
const MAX_ITERATIONS = 40;
/** In modelled microseconds: the most for one tuning, and what a block adds to an evaluation outside the kernel. */
const MAX_TUNING_COST = 1e6;
const BLOCK_OVERHEAD = 12;

function pairGatesOf(blocks: readonly Block[]): PairGate[] {
  return blocks.map(({ pair, gate }) => ({ pair, transfer: pairTransfer(gate) }));
}

function shared(first: readonly number[], second: QubitPair): number {
  return first.filter((qubit) => second.includes(qubit)).length;
}

/** Lowers the spread by BFGS, on 15 rotations after each block. */
export function tune(
  { meter, random }: LocalSearch,
  spreadTarget: SpreadTarget,
  blocks: readonly Block[],
  goal: number,
): Tuned {
  const start = pairGatesOf(blocks);
  const probes = blocks.map(({ pair }, i) => ({ pair, position: i + 1 })).reverse();
  const cost = blocks.length * (4 * spreadTarget.passCost + BLOCK_OVERHEAD);
  const angleOf = (x: Float64Array, block: number, string: number): number => x[15 * block + string - 1];
  let [least, leastBefore] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const gradient = (x: Float64Array): { value: number; gradient: Float64Array } => {
    const pairGates = start.map(({ pair, transfer }, i) => {
      const turned = transfer.slice();
      for (const string of STRINGS) rotatePairs(turned, string, angleOf(x, i, string), FROM_LEFT);
      return { pair, transfer: turned };
    });
    const { spread, slopes } = spreadTarget.kernel.sweep(pairGates, probes);
    const byAngle = new Float64Array(x.length);
    slopes.reverse().forEach((slope, i) => {
      for (let string = 15; string > 0; string--) {
        byAngle[15 * i + string - 1] = slope[string];
        rotatePairs(slope, string, -angleOf(x, i, string), ONE_VECTOR);
      }
    });
    meter.work += cost;
    least = Math.min(least, spread);
    return { value: spread, gradient: byAngle };
  };
  const stopped = (): boolean => {
    const stalled = leastBefore - least < LEAST_GAIN * least;
    leastBefore = least;
    return stalled || meter.stopped();
  };
  const parameters = 15 * blocks.length;
  const maxIterations = Math.min(MAX_ITERATIONS, Math.ceil(MAX_TUNING_COST / cost));
  const problem = { parameters, gradient, value: (x: Float64Array): number => gradient(x).value };
  const { x, value } = bfgs.minimise(problem, new Float64Array(parameters), { goal, maxIterations, random, stopped });
  meter.fits++;
  const turned = ({ pair, gate }: Block, i: number): Block => ({
    pair,
    gate: STRINGS.reduce((soFar, string) => multiply(pairRotation(string, angleOf(x, i, string)), soFar), gate),
  });
  return { blocks: blocks.map(turned), spread: value };
}

/** The gate that gains most after all others, by Jacobi rotations. `sides` are the moments that each qubit pays for. */
function bestLastGate({ random }: LocalSearch, sides: Float64Array[]): { gate: Matrix; gain: number } {
  const actsOn = (side: number, string: number): number => Number(side === 0 ? string > 3 : string % 4 > 0);
  const tollOf = (moments: Float64Array[]): number =>
    STRINGS.reduce((sum, p) => sum + actsOn(0, p) * moments[0][17 * p] + actsOn(1, p) * moments[1][17 * p], 0);
  const attempts = Array.from({ length: STARTS }, (_, attempt) => {
    const moments = sides.map((side) => side.slice());
    const rotations: [string: number, angle: number][] = [];
    const rotate = (string: number, angle: number): void => {
      for (const side of moments) for (const way of [FROM_LEFT, FROM_RIGHT]) rotatePairs(side, string, angle, way);
      rotations.push([string, angle]);
    };
    if (attempt > 0) for (const string of STRINGS) rotate(string, 2 * Math.PI * random());
    for (let i = 0; i < SWEEPS * ENTANGLING.length; i++) {
      const string = ENTANGLING[i % ENTANGLING.length];
      // The toll falls by cos·cos 2θ + sin·sin 2θ, but for a constant.
      let [cos, sin] = [0, 0];
      moments.forEach((side, index) => {
        for (const [p, q] of PAIR_PLANES[string]) {
          const difference = actsOn(index, q) - actsOn(index, p);
          cos += (difference * (side[17 * p] - side[17 * q])) / 2;
          sin -= difference * side[16 * p + q];
        }
      });
      rotate(string, Math.atan2(sin, cos) / 2);
    }
    return { rotations, gain: tollOf(sides) - tollOf(moments) };
  });
  const { rotations, gain } = attempts.reduce((a, b) => (b.gain > a.gain ? b : a));
  return {
    gate: rotations.reduce((gate, [string, angle]) => multiply(pairRotation(string, angle), gate), identity(4)),
    gain,
  };
}

/** The blocks with one more at the end, on each edge, the most promising first. */
export function appended(search: LocalSearch, spreadTarget: SpreadTarget, blocks: readonly Block[]): Block[][] {
  const { tolls, kernel, passCost } = spreadTarget;
  const endsIn = (pair: QubitPair): boolean =>
    shared(blocks.findLast((block) => shared(block.pair, pair) > 0)?.pair ?? [], pair) === 2;
  const pairs = spreadTarget.pairs.filter((pair) => !endsIn(pair));
  search.meter.work += (blocks.length + pairs.length) * passCost + 200 * pairs.length;
  return kernel
    .moments(pairGatesOf(blocks), pairs)
    .map((moments, i) => {
      const paidBy = (b: number): Float64Array =>
        moments[0].map((_, at) => moments.reduce((sum, own, qubit) => sum + tolls[qubit][b] * own[at], 0));
      return { pair: pairs[i], ...bestLastGate(search, pairs[i].map(paidBy)) };
    })
    .sort((a, b) => b.gain - a.gain)
    .map(({ pair, gate }) => [...blocks, { pair, gate }]);
}

/** The blocks with an identity put among them, at each place where that is new, the steepest first. */
export function inserted({ meter }: LocalSearch, spreadTarget: SpreadTarget, blocks: readonly Block[]): Block[][] {
  const probes: Probe[] = blocks
    .flatMap((next, position) =>
      spreadTarget.pairs.filter((pair) => shared(pair, next.pair) === 1).map((pair) => ({ pair, position })),
    )
    .reverse();
  meter.work += (3 * blocks.length + probes.length) * spreadTarget.passCost;
  const { slopes } = spreadTarget.kernel.sweep(pairGatesOf(blocks), probes);
  return probes
    .map((probe, i) => ({ ...probe, steepness: Math.hypot(...ENTANGLING.map((string) => slopes[i][string])) }))
    .sort((a, b) => b.steepness - a.steepness)
    .map(({ pair, position }) => blocks.toSpliced(position, 0, { pair, gate: identity(4) }));
}
