import { type Ansatz, ansatzMatrix, type Device, type Link, randomAnsatz, weightOf } from '../ansatz/ansatz.js';
import { AnsatzBuilder, walkAnsatz } from '../ansatz/builder.js';
import { reversal } from '../ansatz/device.js';
import { seededRandom } from '../base/random.js';
import { type MatrixOp, swapOf } from '../circuit/matrix-ops.js';
import { createGeneralFitter } from '../fitting/general-fitter.js';
import { NO_EXTENSIONS } from '../job/extensions.js';
import { distance, identity, type Matrix, squaredGap } from '../linalg/matrix.js';
import { DEFAULT_COMPARISON } from '../objectives/comparisons.js';
import { deviceGraph } from '../routing/graph.js';
import { QUTRIT_CZ, QUTRIT_HADAMARD, qutritSwapOps } from './qutrit-rotations.js';
import { qutritOps } from './qutrits.js';
import { type Draft, MAX_LINKS } from './runs.js';

/** A fitted gate is used thousands of times, and its errors may add up in step. */
const EXACT = 1e-22;

const STARTS = 4;

/** How many uses of an entangler are tried for each of the two gates that circuits are made of. */
const CZ_LENGTHS = [1, 2, 3, 4, 5, 6, 8, 12, 18, 28];
const SWAP_LENGTHS = [3, 7];

/** A fixed two-qutrit gate in uses of one link, on a device of that link alone. */
interface Fitted {
  device: Device;
  ansatz: Ansatz;
}

function fitGate(
  matrix: Matrix,
  link: Link,
  home: Device,
  lengths: readonly number[],
  stopped: () => boolean,
): Fitted | undefined {
  const device = { ...home, qudits: 2, links: [{ ...link, a: 0, b: 1 }] };
  if (lengths.includes(1)) {
    const builder = new AnsatzBuilder(device);
    builder.link(0, { before: [identity(3), QUTRIT_HADAMARD], after: [identity(3), QUTRIT_HADAMARD] });
    const ansatz = builder.finish();
    if (distance(matrix, ansatzMatrix(device, ansatz)) < EXACT) return { device, ansatz };
  }
  const options = {
    solver: 'least_squares',
    error_func: { name: 'matrix_residuals' },
    eval_func: { name: DEFAULT_COMPARISON },
    objective: null,
    endianness: 'big',
  } as const;
  const job = { target: { qudits: 2, radix: 3, matrix }, options };
  const fitter = createGeneralFitter(job, device, NO_EXTENSIONS);
  const random = seededRandom(1);
  const controls = { maxIterations: 200, random, stopped };
  for (const length of lengths) {
    for (let start = 0; start < STARTS && !stopped(); start++) {
      const guess = randomAnsatz(device, new Array(length).fill(0), random);
      const rough = fitter.fit(guess, { ...controls, goal: 1e-10, aim: 'reach' });
      if (rough.distance > 1e-10) continue;
      const polished = fitter.fit(rough.ansatz, { ...controls, goal: EXACT / 1e4, aim: 'polish' });
      if (polished.distance < EXACT) return { device, ansatz: polished.ansatz };
    }
  }
  return undefined;
}

/** Writes qutrit ops in a device's entanglers. The two gates that it needs are fitted numerically, once. */
export class QutritCompiler {
  private readonly device: Device;
  private readonly fitted = new Map<Matrix, Fitted | undefined>();
  private readonly stopped: () => boolean;

  constructor(device: Device, stopped: () => boolean) {
    this.stopped = stopped;
    this.device = device;
  }

  /** The ops must lie on edges. */
  draft(ops: readonly MatrixOp[]): Draft | undefined {
    const builder = new AnsatzBuilder(this.device);
    if (!ops.every((op) => !this.stopped() && this.add(builder, op))) return undefined;
    const ansatz = builder.finish();
    return { weight: weightOf(this.device, ansatz.links), build: () => ansatz };
  }

  private add(builder: AnsatzBuilder, { qudits, matrix }: MatrixOp): boolean {
    const [a, b] = qudits;
    if (qudits.length === 1) {
      builder.local(a, matrix);
      return true;
    }
    if (matrix === QUTRIT_CZ || matrix === swapOf(3)) {
      const fitted = this.fit(matrix);
      if (fitted) return this.addFitted(builder, fitted, a, b);
      return matrix !== QUTRIT_CZ && qutritSwapOps(a, b).every((op) => this.add(builder, op));
    }
    const forward = this.findLink(matrix, a, b);
    const backward = this.findLink(matrix, b, a);
    const around = forward < 0 && backward >= 0 ? reversal(matrix, 3) : undefined;
    if (forward < 0 && !around) {
      return qutritOps(matrix, qudits, deviceGraph(this.device)).every((op) => this.add(builder, op));
    }
    builder.link(around ? backward : forward, around);
    return true;
  }

  private findLink(core: Matrix, a: number, b: number): number {
    return this.device.links.findIndex((link) => link.a === a && link.b === b && squaredGap(link.core, core) < EXACT);
  }

  /** Both gates are symmetric, so either direction of the edge serves. */
  private addFitted(builder: AnsatzBuilder, { device, ansatz }: Fitted, a: number, b: number): boolean {
    const { core } = device.links[0];
    const index = Math.max(this.findLink(core, a, b), this.findLink(core, b, a));
    if (index < 0) return false;
    const ends = [this.device.links[index].a, this.device.links[index].b];
    walkAnsatz(
      device,
      ansatz,
      (side, slot) => builder.slot(ends[side], ansatz.locals, slot),
      () => builder.link(index),
    );
    return builder.length <= MAX_LINKS;
  }

  private fit(matrix: Matrix): Fitted | undefined {
    if (this.fitted.has(matrix)) return this.fitted.get(matrix);
    const weight = (found?: Fitted): number =>
      found ? weightOf(found.device, found.ansatz.links) : Number.POSITIVE_INFINITY;
    const isCz = matrix === QUTRIT_CZ;
    let limit = isCz ? Number.POSITIVE_INFINITY : 9 * weight(this.fit(QUTRIT_CZ));
    let best: Fitted | undefined;
    for (const link of new Map(this.device.links.map((each) => [each.core, each])).values()) {
      const lengths = (isCz ? CZ_LENGTHS : SWAP_LENGTHS).filter((length) => length * link.weight < limit);
      best = fitGate(matrix, link, this.device, lengths, this.stopped) ?? best;
      limit = Math.min(limit, weight(best));
    }
    this.fitted.set(matrix, best);
    return best;
  }
}
