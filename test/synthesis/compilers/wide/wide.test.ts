import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../../src/base/random.js';
import { assemble, compile } from '../../../../src/index.js';
import { NO_EXTENSIONS } from '../../../../src/job/extensions.js';
import { prepareJob } from '../../../../src/request/prepare.js';
import { checkWideCandidate } from '../../../../src/synthesis/check/wide-check.js';
import { compareWritten } from '../../../../src/synthesis/check/written-netlist.js';
import { lower } from '../../../../src/synthesis/compilers/wide/lower.js';
import { createWideContext } from '../../../../src/synthesis/stage/wide-context.js';
import { writeNetlist } from '../../../../src/synthesis/tidy/write-netlist.js';
import { runStage } from '../../support.js';
import { shuffled } from './programs.js';

const program = (qubits, lines) => ({
  qasm: `OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[${qubits}];\n${lines.join('\n')}\n`,
});
const call = (name, qubits) => `${name} ${qubits.map((qubit) => `q[${qubit}]`)};`;
const range = (count) => [...new Array(count).keys()];

/** A NOT under `rungs` + 1 controls, which takes 6 CNOTs for each rung. */
function ladder(rungs, names = range(2 * rungs + 1)) {
  const up = range(rungs).map((k) =>
    call(
      'ccx',
      [2 * k, 2 * k + 1, 2 * k + 2].map((qubit) => names[qubit]),
    ),
  );
  return [...up, ...up.toReversed().slice(1)];
}

const shorten = (target, options) => compile(target, { seed: 1, threads: 1, ...options });

function contextFor(target, options = {}) {
  return createWideContext(
    prepareJob(target, [{ seed: 1, ...options }], { extensions: NO_EXTENSIONS, randomSeed: () => 1 }).job,
    NO_EXTENSIONS,
  );
}

test('a Toffoli ladder gets 6 CNOTs a rung, wherever among 1,024 qubits it lies', async () => {
  const names = shuffled(32, seededRandom(1)).map((k) => 32 * k + 31);
  const result = await shorten(program(1024, ladder(5, names)), { goal_weight: 30 });
  expect(result).toMatchObject({ input_weight: 54, weight: 30, qudits: 1024, converged: true });
  expect(new Set(result.gates.flatMap(({ qudits }) => qudits))).toEqual(new Set(names.slice(0, 11)));
});

test('a multiplier shares its parities', async () => {
  const products = range(16).map((k) => call('ccx', [k % 4, 4 + ((4 + (k >> 2) - (k % 4)) % 4), 8 + (k >> 2)]));
  const result = await shorten(program(12, products), { goal_weight: 84 });
  expect(result.input_weight).toBe(96);
  expect(result.weight).toBeLessThanOrEqual(84);
});

test('a long circuit and its inverse cancel in the first answer', async () => {
  const random = seededRandom(1);
  const gates = range(2000).map((k) =>
    call(['cx', 'h', 'ccx'][k % 3], shuffled(40, random).slice(0, [2, 1, 3][k % 3])),
  );
  const result = await shorten(program(40, [...gates, ...gates.toReversed()]), {
    goal_weight: 0,
    effort: 'low',
    timeout: 20,
  });
  expect(result.weight).toBeLessThan(result.input_weight / 2);
});

test.each([
  ['no two-qubit gate', range(9).map((qubit) => call('h', [qubit])), 9],
  ['nothing but fences', ['reset q[3];', 'barrier q;', 'reset q[0];'], 3],
])('a program with %s is done at once', async (_, lines, length) => {
  const result = await shorten(program(9, lines), { barriers: 'keep', gateset: { topology: 'ring' }, effort: 'max' });
  expect(result).toMatchObject({ weight: 0, stop_reason: 'solved', converged: true });
  expect(result.gates).toHaveLength(length);
});

test.each(['ISWAP', 'SQRT_ISWAP', 'ECR'])('its own result in %s comes back no heavier', async (two_qudit) => {
  const options = { gateset: { two_qudit, topology: 'linear' }, layout: 'fixed', goal_weight: 1000 };
  const first = await shorten(program(9, ladder(4)), options);
  const again = await shorten({ qasm: assemble(first, 'ibmopenqasm') }, options);
  expect(again.input_weight).toBe(first.weight);
  expect(again.weight).toBeLessThanOrEqual(first.weight);
});

test('a threshold under rounding ends as stalled, with the bound that was reached', async () => {
  const result = await shorten(program(9, ladder(4)), { threshold: 1e-40, effort: 'max' });
  expect(result).toMatchObject({ converged: false, stop_reason: 'stalled' });
  expect(result.distance).toBeLessThan(1e-20);
});

test('saved and resumed after every batch, with its tasks run backwards, it gives the same circuit', () => {
  const context = () => contextFor(program(9, ladder(4)), { gateset: { topology: 'linear' }, effort: 'low' });
  expect(runStage('auto', context(), undefined, { resuming: true })).toEqual(runStage('auto', context()));
});

describe('the final check', () => {
  const context = contextFor(program(9, ladder(4)));
  const candidate = (edit, placement?) => {
    const { netlist } = lower(context.job.target, 9);
    edit(netlist);
    return { partition: { head: netlist, stretches: [] }, placement, weight: 42, distance: 0, work: 0 };
  };

  test('passes the program itself', () => {
    expect(
      checkWideCandidate(
        candidate(() => {}),
        context,
      ),
    ).toMatchObject({ weight: 42, converged: true });
  });

  test.each([
    ['a gate on another wire', candidate(({ gates }) => gates.set([8], 0))],
    ['another single-qubit gate', candidate(({ locals }) => locals.set([0.6, 0.8, 0, 0], 4 * 20))],
    [
      'a phase that is off by a millionth',
      candidate((netlist) => Object.assign(netlist, { phase: netlist.phase + 1e-6 })),
    ],
    [
      'a wrong layout',
      candidate(() => {}, { initial: Int32Array.from(range(9)), final: Int32Array.from(range(9)).reverse() }),
    ],
  ])('finds %s', (_, wrong) => {
    expect(() => checkWideCandidate(wrong, context)).toThrow(/on a random state it is off/);
  });

  test('counts an angle that was written down wrongly in the bound', () => {
    const { netlist } = lower(context.job.target, 9);
    const written = writeNetlist(netlist, context);
    expect(compareWritten(netlist, written, context.cores).error).toBeLessThan(1e-12);
    written.gates.find(({ name }) => name === 'U3').params[0] += 1e-6;
    expect(compareWritten(netlist, written, context.cores).error).toBeGreaterThan(1e-6 / Math.sqrt(8));
  });
});

test('a CNOT under a condition goes along its directed edge', async () => {
  const lines = ['creg c[1];', 'measure q[0] -> c[0];', 'if (c == 1) cx q[1], q[2];', 'h q[0];'];
  const topology = [
    [0, 5],
    [2, 1],
    [0, 1],
    [2, 3],
    [3, 4],
  ];
  const { gates } = await shorten(program(6, lines), { gateset: { topology, directed: true } });
  expect(gates.filter(({ name }) => name === 'CNOT')).toMatchObject([{ qudits: [2, 1], condition: { values: [1] } }]);
});

test('an entangler too weak to make a CZ is refused at once', () => {
  const gateset = {
    two_qudit: {
      name: 'weak',
      controlled: [
        [1, 0],
        [0, [Math.cos(0.001), Math.sin(0.001)]],
      ],
    },
  };
  const chain = program(
    9,
    range(8).map((qubit) => call('cu1(0.001)', [qubit, qubit + 1])),
  );
  expect(() => contextFor(chain, { gateset })).toThrow(expect.objectContaining({ code: 'invalid_gateset' }));
});

test('a threshold close to rounding is not spent until the result misses it', async () => {
  const result = await shorten(program(21, ladder(10)), { threshold: 2e-23, effort: 'low' });
  expect(result).toMatchObject({ converged: true, stop_reason: 'solved' });
});

test('fences on too many qubits in all are refused', () => {
  const lines = ['cx q[0], q[1];', ...new Array(400).fill('barrier q;')];
  expect(() => contextFor(program(1024, lines), { barriers: 'keep' })).toThrow(/400,000 qubits/);
});

test('barriers do not make an easy job wait', async () => {
  const lines = ['cx q[0], q[1];', ...new Array(5).fill('barrier q;')];
  expect((await shorten(program(1024, lines), { barriers: 'keep', timeout: 60 })).stop_reason).toBe('solved');
});
