// A timeout or a time slice waits for the task at hand, so each task's work must be bounded, or end when it is stopped.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exactAnsatz, sourceAnsatz } from '../../src/exact/exact-ansatz.js';
import { lightened } from '../../src/request/lighten.js';
import { findStage } from '../../src/synthesis/driver/stages.js';
import { contextFor, expectSolution, haar, runStage } from './support.js';

/** A stage's first batches, each task with the number of times that it polled `stopped`. */
function firstBatches(context, count) {
  const stage = findStage(context.job.options.compiler, context);
  let state = stage.start(context, undefined);
  return Array.from({ length: count }, () => {
    const done = stage.propose(state, context).map((task) => {
      let polls = 0;
      const outcome = stage.run(task, context, () => polls++ < 0);
      return { task, outcome, polls };
    });
    const outcomes = done.map(({ outcome }) => outcome);
    state = stage.absorb(state, outcomes, context, () => {});
    return done;
  });
}

const chain = (qubits, repeats) => ({
  qasm: `OPENQASM 2.0; include "qelib1.inc"; qreg q[${qubits}];
    ${Array.from({ length: qubits * repeats }, (_, i) => `cx q[${i % qubits}], q[${(i + 1) % qubits}]; ry(${i + 1}) q[${i % qubits}];`).join('')}`,
});

test('a program far longer than any decomposition is compiled from its matrix', () => {
  const qasm = readFileSync('test/fixtures/nested-gates.qasm', 'utf8');
  const context = contextFor({ qasm }, { compiler: 'auto', goal_weight: 61 });
  const kinds = new Set();
  const onBatch = (tasks) => tasks.map(({ kind }) => kinds.add(kind));
  const { best, fits } = runStage('auto', context, undefined, { onBatch });
  expect(expectSolution(best, context).weight).toBeLessThanOrEqual(61);
  expect(kinds).not.toContain('source');
  expect(fits).toBeLessThan(2000);
  expect(lightened(context.job, context.extensions).target).toEqual({ ...context.job.target, source: undefined });
});

test("on a large target the caller's circuit answers before the decomposition begins", () => {
  const context = contextFor(chain(6, 1), { compiler: 'auto' });
  expect(lightened(context.job, context.extensions)).toEqual(context.job);
  const [, first] = firstBatches(context, 2);
  expect(first.map(({ task }) => task.kind)).toEqual(['source']);
  expect(first[0].outcome.found.distance).toBeLessThan(1e-20);
});

test.each([
  ['qubits', exactAnsatz, haar(32, 1), {}],
  ['qutrits', exactAnsatz, haar(27, 1), { gateset: 'QutritCNOTLinear' }],
  ["the caller's circuit", (target, device, stop) => sourceAnsatz(target, device, undefined, stop), chain(4, 50), {}],
])('a construction for %s polls often, and ends when stopped', (_, construct, target, options) => {
  const { job, device } = contextFor(target, options);
  let polls = 0;
  const { links } = construct(job.target, device, () => polls++ < 0);
  expect(polls).toBeGreaterThan(links.length / 2);
  polls = 0;
  expect(construct(job.target, device, () => ++polls > 3)).toBeUndefined();
  expect(polls).toBeLessThan(40);
});

test('a huge multistart is spread over tasks, and takes all its starts before the search goes on', () => {
  const batches = firstBatches(contextFor({ named: 'toffoli' }, { multistart: 1024 }), 17);
  const left = batches.slice(0, 16).map((batch) => batch.map(({ task }) => task.starts));
  expect(left).toEqual(Array.from({ length: 16 }, (_, i) => [1024 - 64 * i]));
  const distances = batches.slice(0, 16).map(([{ outcome }]) => outcome.distance);
  expect(distances).toEqual(distances.toSorted((a, b) => b - a));
  expect(batches[16].at(-1).task.ansatz.links).toHaveLength(1);
});

test('starts that span tasks give one circuit, however often the state is saved', () => {
  const context = contextFor({ named: 'swap' }, { multistart: 130 });
  const { best } = runStage('search', context);
  expect(expectSolution(best, context).weight).toBe(3);
  expect(runStage('search', context, undefined, { resuming: true }).best).toEqual(best);
});

test("a slow solver's fit is cut within a round, and `fit` has a circuit after one such task", () => {
  const allowances = [];
  const solver = {
    needs: 'value',
    pace: () => 1e9,
    minimise(problem, x, { maxIterations }) {
      allowances.push(maxIterations);
      return { x, value: problem.value(x), iterations: maxIterations, stop: 'iterations' };
    },
  };
  const options = { solver: 'slow', multistart: 1024, structure: [{ name: 'U3', qudits: [0] }] };
  const [, first] = firstBatches(contextFor(haar(8, 1), options, { solvers: new Map([['slow', solver]]) }), 2);
  expect(first).toHaveLength(1);
  expect(allowances).toHaveLength(1);
  expect(allowances[0]).toBeLessThan(1e7);
});
