import { type Random, randomIndex } from '../base/random.js';
import type { Circuit } from '../circuit/circuit.js';
import { wrapAngle } from '../circuit/euler.js';
import { operationGate } from '../circuit/evaluate.js';
import type { Gate } from '../circuit/gates/gate.js';
import type { ExtendedJob } from '../job/extensions.js';
import { distance } from '../linalg/matrix.js';
import { createObjective } from '../objectives/objective.js';
import { findSolver } from '../optimisers/registry.js';
import { MAX_FIT_PARAMETERS } from './fitter.js';
import { type Element, FixedElement } from './general/element.js';
import { type ElementControls, type ElementFit, ElementFitter } from './general/element-fitter.js';
import { GateElement } from './general/gate-element.js';

/** The most numbers in one fit's Jacobian, and the most microseconds in one of its rounds. */
const MAX_JACOBIAN = 12_000_000;
const MAX_ROUND_COST = 3_000_000;
const SMALLEST_BLOCK = 16;

export interface CircuitFit extends ElementFit {
  circuit: Circuit;
}

/** Fits the parameters of any circuit on the target's qudits. `free` lists the gates whose parameters may move. */
export interface CircuitFitter {
  /** When there are too many parameters for one fit, it moves a block of gates drawn at random, and wants calling again. */
  fit(circuit: Circuit, free: readonly number[], controls: ElementControls): CircuitFit;
  /** The value of `eval_func`. */
  distance(circuit: Circuit): number;
  /** Roughly the microseconds of one iteration of `fit`, and of one call to `distance`. */
  iterationCost(circuit: Circuit, free: readonly number[]): number;
  distanceCost(circuit: Circuit): number;
  /** How many calls of `fit` it takes to move as many parameters as are free. */
  blocks(circuit: Circuit, free: readonly number[]): number;
}

function countParameters(circuit: Circuit, gates: readonly number[]): number {
  return gates.reduce((sum, index) => sum + circuit.gates[index].params.length, 0);
}

/** Gates from all over the circuit: neighbours have nearly the same derivatives, so a window would span far less. */
function drawBlock(circuit: Circuit, free: readonly number[], size: number, random: Random): number[] {
  const left = [...free];
  const block: number[] = [];
  for (let parameters = 0; left.length > 0; ) {
    const [index] = left.splice(randomIndex(random, left.length), 1);
    parameters += circuit.gates[index].params.length;
    if (parameters > size && block.length > 0) break;
    block.push(index);
  }
  return block;
}

/** Brings each parameter into (−π, π] where that changes the gate by a phase at most. */
function wrapParameters(gate: Gate, params: readonly number[]): number[] {
  let wrapped = [...params];
  for (const [k, angle] of params.entries()) {
    if (Math.abs(angle) <= Math.PI) continue;
    const candidate = wrapped.with(k, wrapAngle(angle));
    if (distance(gate.matrix(params), gate.matrix(candidate)) < 1e-28) wrapped = candidate;
  }
  return wrapped;
}

export function circuitFitter({ job, extensions }: ExtendedJob): CircuitFitter {
  const { target, options } = job;
  const objective = createObjective(target, options, extensions);
  const solver = findSolver(options.solver, extensions.solvers, objective.offers);
  const fitter = new ElementFitter(objective, solver, target.qudits, target.radix);

  const layOut = (circuit: Circuit, free: ReadonlySet<number>): Element[] => {
    let first = 0;
    return circuit.gates.map((operation, index) => {
      const gate = operationGate(circuit, operation, extensions.gates);
      const { qudits, params } = operation;
      if (!free.has(index)) return new FixedElement(qudits, gate.matrix(params));
      first += params.length;
      return new GateElement(gate, qudits, params, first - params.length);
    });
  };

  const blockSize = (circuit: Circuit, free: readonly number[]): number => {
    const fitsInMemory = Math.floor(MAX_JACOBIAN / (2 * objective.guide.input.re.length));
    let size = Math.min(countParameters(circuit, free), MAX_FIT_PARAMETERS, fitsInMemory);
    while (size > SMALLEST_BLOCK && fitter.roundCost(circuit.gates.length, size) > MAX_ROUND_COST) {
      size = Math.floor(0.9 * size);
    }
    return size;
  };

  return {
    fit(circuit, free, controls): CircuitFit {
      const size = blockSize(circuit, free);
      const whole = size === countParameters(circuit, free);
      const elements = layOut(circuit, new Set(whole ? free : drawBlock(circuit, free, size, controls.random)));
      const before = whole ? 0 : fitter.distance(elements);
      const fit = fitter.fit(elements, controls);
      const gates = circuit.gates.map((operation, index) => {
        const element = elements[index];
        return element instanceof GateElement
          ? { ...operation, params: wrapParameters(element.gate, element.params) }
          : operation;
      });
      const isOver = whole || fit.distance < controls.goal || fit.distance > 0.999 * before;
      return { ...fit, circuit: { ...circuit, gates }, settled: fit.settled && isOver };
    },
    distance: (circuit) => fitter.distance(layOut(circuit, new Set())),
    iterationCost: (circuit, free) => fitter.roundCost(circuit.gates.length, blockSize(circuit, free)),
    distanceCost: (circuit) => circuit.gates.length * (5 + objective.input.re.length / 100),
    blocks: (circuit, free) => Math.ceil(countParameters(circuit, free) / blockSize(circuit, free)) || 1,
  };
}
