import { operationMatrix } from '../../circuit/evaluate.js';
import type { Gate } from '../../circuit/gate.js';
import type { Target } from '../../circuit/target.js';
import { adjoint, distance, type Matrix, squaredGap } from '../../linalg/matrix.js';
import { CZ } from '../../linalg/paulis.js';
import { type Ansatz, type Device, weightOf } from '../ansatz.js';
import { walkAnsatz } from '../ansatz-builder.js';
import { circuitToAnsatz } from '../convert.js';
import { cliffordSteps } from './clifford.js';
import { productParts } from './factor.js';
import { completeGraph, deviceGraph, type Graph, isComplete } from './graph.js';
import { PairCompiler } from './pair-compiler.js';
import { permutationSteps } from './permutation.js';
import { clearQubits } from './qubit-state.js';
import { QutritCompiler } from './qutrit-compiler.js';
import { clearQutrits, qutritSteps } from './qutrits.js';
import { routings } from './route.js';
import { type Draft, draftRuns } from './runs.js';
import { Shannon } from './shannon.js';
import { cnot, countPairSteps, inverted, NOISE, on, type Step, swapOf } from './steps.js';

export { lowerBound } from './lower-bound.js';

/** A decomposition with more two-qubit steps than this had little structure, and is not tried in other settings. */
const RETRY_LIMIT = 700;

interface Entry {
  unrouted: readonly Step[];
  steps: readonly Step[];
  draft: Draft;
}

/** Keeps the lightest of the circuits offered to it, once routed and written in the device's entanglers. */
class Contest {
  readonly graph: Graph;
  best: Entry | undefined;
  private readonly radix: number;
  private readonly draft: (steps: readonly Step[]) => Draft | undefined;

  constructor(device: Device) {
    this.graph = deviceGraph(device);
    this.radix = device.radix;
    const [pairs, qutrits] = [new PairCompiler(device), new QutritCompiler(device)];
    this.draft = (steps) => (device.radix === 2 ? draftRuns(device, steps, pairs) : qutrits.draft(steps));
  }

  offer(unrouted: readonly Step[] | undefined): void {
    if (!unrouted) return;
    for (const steps of routings(unrouted, this.graph, this.radix)) {
      const draft = this.draft(steps);
      if (draft && !(this.best && this.best.draft.weight <= draft.weight)) this.best = { unrouted, steps, draft };
    }
  }

  /** The lightest of those offered since the last call. */
  take(): Entry | undefined {
    const { best } = this;
    this.best = undefined;
    return best;
  }
}

function offerQubitUnitary(contest: Contest, matrix: Matrix, qubits: readonly number[]): void {
  const { graph } = contest;
  const graphs = isComplete(graph) ? [graph] : [graph, completeGraph(graph.length)];
  const shannon = (unitary: Matrix, layout: Graph, thrifty: boolean): Shannon => {
    const decomposition = new Shannon(layout, thrifty);
    decomposition.add(unitary, qubits);
    return decomposition;
  };
  if (qubits.length > 2) {
    for (const layout of graphs) {
      contest.offer(cliffordSteps(matrix, qubits, layout));
      const backwards = contest.best && cliffordSteps(adjoint(matrix), qubits, layout);
      if (!backwards) break;
      contest.offer(inverted(backwards));
    }
    // No Shannon decomposition of five qubits comes near a Clifford's own circuit.
    if (contest.best && qubits.length > 4) return;
    contest.offer(permutationSteps(matrix, qubits, graph));
  }
  const first = shannon(matrix, graph, true);
  contest.offer(first.steps);
  if (!first.structured || countPairSteps(first.steps) > RETRY_LIMIT) return;
  for (const layout of graphs) contest.offer(shannon(matrix, layout, false).steps);
  contest.offer(inverted(shannon(adjoint(matrix), graph, false).steps));
}

function offerState(contest: Contest, [state, initial]: Matrix[], qudits: readonly number[], radix: number): void {
  if (distance(state, initial) < NOISE ** 2) contest.offer([]);
  const { graph } = contest;
  const clear = radix === 2 ? clearQubits : clearQutrits;
  for (const layout of isComplete(graph) || radix > 2 ? [graph] : [graph, completeGraph(graph.length)]) {
    const [undo, back] = [initial, state].map((column) => clear(column, qudits, layout));
    contest.offer(undo && back && [...undo, ...inverted(back)]);
  }
}

/**
 * A circuit for any unitary or state, by the lightest construction that applies to each of its tensor factors. It is
 * `undefined` when the links do not connect a factor's qudits, or when the entangler is too weak for a circuit of
 * reasonable length.
 */
export function exactAnsatz(target: Target, device: Device): Ansatz | undefined {
  const { matrix, initial, radix } = target;
  const contest = new Contest(device);
  const winners: Entry[] = [];
  for (const { qudits, matrices } of productParts(
    initial ? [matrix, initial] : [matrix],
    [...contest.graph.keys()],
    radix,
  )) {
    if (!qudits.every((qudit) => Number.isFinite(contest.graph[qudits[0]][qudit]))) return undefined;
    if (initial) offerState(contest, matrices, qudits, radix);
    else if (radix === 2) offerQubitUnitary(contest, matrices[0], qudits);
    else
      contest.offer(
        qudits.length <= 2 ? [on(matrices[0], ...qudits)] : qutritSteps(matrices[0], qudits, contest.graph),
      );
    const winner = contest.take();
    if (!winner) return undefined;
    winners.push(winner);
  }
  if (winners.length === 1) return winners[0].draft.build();
  contest.offer(winners.flatMap((winner) => winner.steps));
  // Routed together, factors can share their SWAPs.
  if (winners.some((winner) => winner.steps !== winner.unrouted))
    contest.offer(winners.flatMap((winner) => winner.unrouted));
  return contest.take()?.draft.build();
}

function ansatzSteps(device: Device, ansatz: Ansatz): Step[] {
  const { group, links } = device;
  const steps: Step[] = [];
  walkAnsatz(
    device,
    ansatz,
    (qudit, slot) => steps.push(on(group.toMatrix(ansatz.locals, slot * group.size), qudit)),
    (link) => steps.push({ ...on(links[link].core, links[link].a, links[link].b), link }),
  );
  return steps;
}

/**
 * Rebuilds every maximal run of gates on one pair of qubits wherever that makes it lighter, in linear time. When
 * nothing is gained, as always with qutrits, the ansatz itself comes back.
 */
export function mergePairs(device: Device, ansatz: Ansatz): Ansatz {
  const draft = device.radix === 2 ? draftRuns(device, ansatzSteps(device, ansatz)) : undefined;
  const lighter = draft && draft.weight < weightOf(device, ansatz.links) * (1 - 1e-9);
  return (lighter && draft.build()) || ansatz;
}

/** One gate of a caller's circuit as steps. CNOT, CZ and SWAP are named as such, since routing treats them better. */
function gateSteps(name: string, matrix: Matrix, qudits: number[], radix: number, graph: Graph): Step[] {
  if (name === 'IDENTITY') return [];
  if (radix === 2 && name === 'CNOT') return cnot(qudits[0], qudits[1]);
  if (qudits.length <= 2) {
    const known = [CZ, swapOf(radix)].find((gate) => gate.rows === matrix.rows && squaredGap(gate, matrix) === 0);
    return [on(known ?? matrix, ...qudits)];
  }
  if (radix > 2) return qutritSteps(matrix, qudits, graph);
  const shannon = new Shannon(graph, false);
  shannon.add(matrix, qudits);
  return shannon.steps;
}

/** The caller's own circuit made legal. If it already fits the device, it comes back no heavier than it was. */
export function sourceAnsatz(
  target: Target,
  device: Device,
  extraGates?: ReadonlyMap<string, Gate>,
): Ansatz | undefined {
  const { source } = target;
  if (!source) return undefined;
  const legal = circuitToAnsatz(device, source, extraGates);
  if (legal) return mergePairs(device, legal);
  const contest = new Contest(device);
  const steps = source.gates.flatMap((gate) =>
    gateSteps(gate.name, operationMatrix(source, gate, extraGates), gate.qudits, source.radix, contest.graph),
  );
  contest.offer(steps);
  return contest.take()?.draft.build();
}
