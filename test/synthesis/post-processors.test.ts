import { describe, expect, test } from 'vitest';
import { randomIndex, seededRandom } from '../../src/base/random.js';
import { cutIntoBlocks } from '../../src/circuit/blocks.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { compile, postProcess } from '../../src/library/compile.js';
import { distance } from '../../src/linalg/matrix.js';
import { checkCandidate } from '../../src/synthesis/check/final-check.js';
import { POST_PROCESSORS } from '../../src/synthesis/post/registry.js';
import { candidateFor, circuitOn, contextFor, expectSolution, gate, runStage, singles, targetOf } from './support.js';

const NAMES = [...POST_PROCESSORS.keys()];

const orders = (names) =>
  names.length === 0 ? [[]] : names.flatMap((name, i) => orders(names.toSpliced(i, 1)).map((rest) => [name, ...rest]));

/** Runs of CNOTs on the given pairs, each after random gates on its qubits. */
function layers(qudits, pairs, seed = 1) {
  const random = seededRandom(seed);
  const turn = (qubit) => gate('U3', [qubit], [3 * random(), 3 * random(), 3 * random()]);
  return circuitOn(
    qudits,
    pairs.flatMap(([a, b]) => [turn(a), turn(b), gate('CNOT', [a, b])]),
  );
}

const repeat = (count, item) => Array.from({ length: count }, () => item);

/** Nine CNOTs where four will do. */
const WASTEFUL = layers(3, [...repeat(5, [0, 1]), [2, 1]]);
WASTEFUL.gates.push(gate('CNOT', [1, 2]), gate('CNOT', [1, 2]));

/** 170 CNOTs, too many for one fit, in runs of five on one pair. */
const LONG = layers(5, Array.from({ length: 34 }, (_, run) => repeat(5, [(3 * run) % 4, ((3 * run) % 4) + 1])).flat());

const QUTRITS = circuitOn(
  2,
  [gate('QUTRIT', [0], repeat(8, 0.3)), gate('QUTRIT', [0], repeat(8, 0.5)), ...repeat(3, gate('CNOT', [0, 1]))],
  3,
);

const STRUCTURE = [
  { name: 'RY', qudits: [0] },
  { name: 'RY', qudits: [0] },
  { name: 'RZ', qudits: [1], params: [0.4] },
  { name: 'CZ', qudits: [0, 2] },
  { name: 'CZ', qudits: [0, 2] },
  { name: 'CNOT', qudits: [0, 1] },
  { name: 'RX', qudits: [2] },
];
const FITTED = targetOf(circuitOn(3, [gate('RY', [0], [0.7]), gate('RZ', [1], [0.4]), gate('CNOT', [0, 1])]));

function startFrom(circuit, options = {}, plugged = {}) {
  const context = contextFor(targetOf(circuit), options, plugged);
  return { context, previous: candidateFor(circuit, context) };
}

function compiled(target, options) {
  const context = contextFor(target, options);
  return { context, previous: runStage(context.job.options.compiler, context).best };
}

const improve = (name, { context, previous }) => expectSolution(runStage(name, context, previous).best, context);

describe.each(['gate_removal', 'leap_reoptimize'])('%s', (name) => {
  test('removes the needless CNOTs', () => {
    expect(improve(name, startFrom(WASTEFUL)).weight).toBe(4);
  });

  test('shortens a circuit too long to fit whole', () => {
    expect(improve(name, startFrom(LONG, { reoptimize_size: 3 })).weight).toBeLessThanOrEqual(34 * 3);
  });

  test('works on qutrits', () => {
    expect(improve(name, startFrom(QUTRITS, { gateset: 'QutritCNOTLinear' })).weight).toBe(1);
  });

  test("only leaves gates out of a caller's structure", () => {
    const { gates } = improve(name, compiled(FITTED, { structure: STRUCTURE, post_processors: [name] }));
    expect(gates.map((operation) => operation.name)).toEqual(['RY', 'RY', 'RZ', 'CNOT', 'RX']);
    expect(gates[2].params).toEqual([0.4]);
  });
});

test('gate_removal shortens a qutrit circuit too long to fit whole', () => {
  const pairs = Array.from({ length: 21 }, (_, run) => repeat(2, gate('CNOT', [run % 2, (run % 2) + 1])));
  const circuit = circuitOn(3, [...pairs.flat(), gate('CNOT', [0, 1])], 3);
  expect(improve('gate_removal', startFrom(circuit, { gateset: 'QutritCNOTLinear' })).weight).toBe(1);
});

describe('single_qubit_reduction', () => {
  const reduce = (start) => improve('single_qubit_reduction', start);

  test.each([
    ['cnot', 'QubitCNOTLinear', 0],
    ['swap', 'QubitCNOTLinear', 0],
    ['cnot', 'QubitCZLinear', 2],
    ['toffoli', 'QubitCNOTRing', 9],
  ])('leaves %s with %s at most %i single-qubit gates', (named, gateset, most) => {
    expect(singles(reduce(compiled({ named }, { gateset }))).length).toBeLessThanOrEqual(most);
  });

  test('works on qutrits', () => {
    expect(singles(reduce(startFrom(QUTRITS, { gateset: 'QutritCNOTLinear' })))).toHaveLength(1);
  });

  test('works on a circuit too long to fit whole', () => {
    expect(singles(reduce(startFrom(LONG))).length).toBeLessThan(singles(LONG).length);
  });

  test("keeps a structure's own gates and fixed parameters", () => {
    const result = reduce(compiled(FITTED, { structure: STRUCTURE, post_processors: ['single_qubit_reduction'] }));
    expect(singles(result)).toEqual([gate('RY', [0], [expect.closeTo(0.7, 9)]), gate('RZ', [1], [0.4])]);
  });
});

describe('parameter_tuning', () => {
  test('takes a loose fit to machine precision', () => {
    const start = compiled({ named: 'qft', qudits: 2 }, { threshold: 1e-3 });
    expect(start.previous.distance).toBeGreaterThan(1e-15);
    expect(improve('parameter_tuning', start).distance).toBeLessThan(1e-24);
  });

  test.each([
    ['short', WASTEFUL],
    ['long', layers(2, repeat(110, [0, 1]))],
  ])('mends the rounded angles of a %s circuit, and keeps its very gates', (_, circuit) => {
    const { context } = startFrom(circuit);
    const gates = circuit.gates.map((operation) => ({
      ...operation,
      params: operation.params.map((x) => +x.toFixed(3)),
    }));
    const previous = candidateFor({ ...circuit, gates }, context);
    expect(previous.distance).toBeGreaterThan(1e-8);
    const layout = (result) => result.gates.map(({ name, qudits }) => [name, qudits]);
    expect(layout(improve('parameter_tuning', { context, previous }))).toEqual(layout(circuit));
  });
});

describe('composition', () => {
  test.each([
    ['U3', startFrom(WASTEFUL, { reoptimize_size: 3 })],
    ['a structure', compiled(FITTED, { structure: STRUCTURE, post_processors: NAMES })],
    [
      'RZ and SX on a directed edge',
      compiled({ named: 'qft', qudits: 2 }, { gateset: { single_qudit: 'ZXZXZ', topology: [[1, 0]], directed: true } }),
    ],
  ])('with %s, no order makes a circuit heavier, or longer at the same weight', (_, { context, previous }) => {
    for (const order of orders(NAMES)) {
      let best = previous;
      for (const name of order) {
        const before = checkCandidate(best, context);
        best = runStage(name, context, best).best;
        const after = expectSolution(best, context);
        expect(after.weight).toBeLessThanOrEqual(before.weight);
        if (after.weight === before.weight) expect(after.gates.length).toBeLessThanOrEqual(before.gates.length);
      }
    }
  });

  test.each(NAMES)('%s brings an unconverged circuit no further off, and does not call it solved', (name) => {
    const { context, previous } = compiled({ named: 'toffoli' }, { weight_limit: 3 });
    const { best, stop } = runStage(name, context, previous);
    expect(stop).toBe('stalled');
    // A fit this far off reports its distance in single precision.
    expect(checkCandidate(best, context).distance).toBeLessThan(previous.distance * (1 + 1e-6));
  });

  test.each(NAMES)('%s accepts a circuit without gates', (name) => {
    expect(improve(name, startFrom(circuitOn(2, []))).gates).toEqual([]);
  });

  test('post-processing a finished result and asking at submission both work', async () => {
    const options = { compiler: 'search', seed: 1 };
    const plain = await compile({ named: 'swap' }, options);
    const later = await postProcess({ named: 'swap' }, plain, NAMES);
    const atOnce = await compile({ named: 'swap' }, { ...options, post_processors: NAMES });
    expect(plain.gates.length).toBeGreaterThan(3);
    for (const result of [later, atOnce]) expect(result.gate_counts).toEqual({ CNOT: 3 });
  });
});

describe("a plug-in's post-processor", () => {
  const withGates = (circuit, gates) => ({ ...circuit, gates });
  const run = (rewrite) => {
    const { context, previous } = startFrom(WASTEFUL, {}, { postProcessors: new Map([['own', rewrite]]) });
    const lines = [];
    const { best } = runStage('own', context, previous, { log: (_, line) => lines.push(line) });
    return { result: expectSolution(best, context), lines };
  };

  test('rewrites the circuit', () => {
    const { result, lines } = run((circuit) => withGates(circuit, circuit.gates.slice(0, -2)));
    expect(result.gates).toEqual(WASTEFUL.gates.slice(0, -2));
    expect(lines).toEqual([]);
  });

  test.each([
    ['is at distance', (circuit) => circuit.gates.pop() && circuit],
    ['is heavier', (circuit) => withGates(circuit, [...circuit.gates, ...circuit.gates.slice(-2)])],
    ['is not in the gateset', (circuit) => withGates(circuit, [...circuit.gates, gate('RZ', [0], [0])])],
    ['returned no circuit', () => undefined],
  ])('is left out when the log can say "%s"', (reason, rewrite) => {
    const { result, lines } = run(rewrite);
    expect(result.gates).toEqual(WASTEFUL.gates);
    expect(lines).toEqual([expect.stringContaining(reason)]);
  });
});

test('blocks keep to their bounds and multiply out to the circuit', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const random = seededRandom(seed);
    const pairs = Array.from({ length: 40 }, () => randomIndex(random, 5)).map((a) => [
      a,
      (a + 1 + randomIndex(random, 2)) % 5,
    ]);
    const circuit = layers(5, pairs, seed);
    const blocks = cutIntoBlocks(circuit.gates, 3, 3);
    expect(blocks.length).toBeLessThan(40);
    for (const { qudits, gates } of blocks) {
      expect(qudits.length).toBeLessThanOrEqual(3);
      expect(gates.filter(({ name }) => name === 'CNOT').length).toBeLessThanOrEqual(3);
    }
    const joined = circuitOn(
      5,
      blocks.flatMap((block) => block.gates),
    );
    expect(distance(circuitMatrix(joined), circuitMatrix(circuit))).toBeLessThan(1e-24);
  }
});

describe('saved and resumed after every batch, a stage gives the same result', () => {
  const expectSame = (name, { context, previous }) =>
    expect(runStage(name, context, previous, { resuming: true })).toEqual(runStage(name, context, previous));
  const fourQubits = targetOf(
    layers(4, [
      [0, 1],
      [2, 3],
      [1, 2],
      [0, 1],
      [2, 3],
      [1, 2],
    ]),
  );

  test.each(['search', 'leap'])('%s', (compiler) => {
    expectSame(compiler, { context: contextFor(fourQubits, { compiler, min_depth: 2 }) });
  });

  test.each(NAMES)('%s', (name) => {
    expectSame(name, startFrom(WASTEFUL, { reoptimize_size: 3 }));
    expectSame(name, compiled({ named: 'hhl' }, { compiler: 'leap', min_depth: 1 }));
    expectSame(name, compiled(FITTED, { structure: STRUCTURE }));
  });

  test('block by block', () => expectSame('gate_removal', startFrom(LONG)));

  test('a plug-in', () => {
    const postProcessors = new Map([['own', (circuit) => ({ ...circuit, gates: circuit.gates.slice(0, -2) })]]);
    expectSame('own', startFrom(WASTEFUL, {}, { postProcessors }));
  });
});
