import { expect } from 'vitest';
import { decode, encode } from '../../src/base/codec.js';
import { seededRandom } from '../../src/base/random.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import { circuitWeight } from '../../src/job/violations.js';
import { distance, toRows } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { prepareJob } from '../../src/request/prepare.js';
import { checkCandidate } from '../../src/synthesis/check/final-check.js';
import { findStage } from '../../src/synthesis/driver/stages.js';
import { createContext } from '../../src/synthesis/stage/context.js';
import { measureCircuit } from '../../src/synthesis/stage/measure-circuit.js';

export const gate = (name, qudits, params = []) => ({ name, params, qudits });

export const circuitOn = (qudits, gates, radix = 2) => ({ qudits, radix, gates });

export const targetOf = (circuit) => ({ matrix: toRows(circuitMatrix(circuit)) });

export const haar = (size, seed) => ({ matrix: toRows(randomUnitary(seededRandom(seed), size)) });

export const singles = (circuit) => circuit.gates.filter(({ qudits }) => qudits.length === 1);

export function contextFor(target, options = {}, plugged = {}) {
  const extensions = { ...NO_EXTENSIONS, ...plugged };
  const layers = [options, { compiler: options.structure ? 'fit' : 'search', seed: 1 }];
  return createContext(prepareJob(target, layers, { extensions, randomSeed: () => 1 }).job, extensions);
}

export function candidateFor(circuit, context) {
  return { circuit, weight: circuitWeight(circuit, context), distance: measureCircuit(circuit, context).value };
}

/**
 * Runs a stage to its end. With `resuming`, everything goes through the checkpoint's codec, each batch is proposed twice
 * and its tasks run last to first, as they might on a pool that was interrupted.
 */
export function runStage(name, context, previous?, { resuming = false, log = () => {}, onBatch = () => {} } = {}) {
  const stage = findStage(name, context);
  const carry = (value) => (resuming ? decode(encode(value)) : value);
  let state = carry(stage.start(context, carry(previous)));
  while (!stage.status(state, context).stop) {
    if (resuming) stage.propose(state, context);
    const tasks = carry(stage.propose(state, context));
    expect(tasks.length).toBeGreaterThan(0);
    onBatch(tasks);
    const run = (task) => carry(stage.run(task, context, () => false));
    const outcomes = resuming ? tasks.toReversed().map(run).toReversed() : tasks.map(run);
    state = carry(stage.absorb(state, outcomes, context, log));
  }
  return stage.status(state, context);
}

/** The checked result, which must be the target when multiplied out. */
export function expectSolution(candidate, context) {
  const result = checkCandidate(candidate, context);
  const { matrix, initial } = context.job.target;
  expect(result.converged).toBe(true);
  expect(distance(matrix, circuitMatrix(result, undefined, initial))).toBeLessThan(1e-10);
  expect(result.weight).toBe(candidate.weight);
  return result;
}

export function solve(target, options = {}, plugged = {}) {
  const context = contextFor(target, options, plugged);
  const { best, stop } = runStage(context.job.options.compiler, context);
  expect(stop).toBe('solved');
  return expectSolution(best, context);
}
