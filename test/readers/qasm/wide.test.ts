import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NOT, u3 } from '../../../src/circuit/controlled/controlled-gate.js';
import { cnotCount } from '../../../src/circuit/controlled/decompose.js';
import { circuitMatrix } from '../../../src/circuit/evaluate.js';
import { distance, fromRows } from '../../../src/linalg/matrix.js';
import { readQasm } from '../../../src/readers/qasm/qasm.js';
import { expectSame, read, refusal } from '../support.js';
import { listed, productOf, readWide, three, two } from './support.js';

const reading = ({ qasm }, options?) => readQasm(qasm, 'target.qasm', options);
const operands = (qubits) => qubits.map((qubit) => `q[${qubit}]`).join(', ');
const upTo = (count) => [...new Array(count).keys()];
const fence = (name, qubit, more = {}) => ({ name, params: [], qudits: [qubit], ...more });

const GATES = [
  ['gphase(0.4)', 0],
  ...['x', 'z', 'h', 't', 'rz(0.3)', 'u3(1, 2, 3)'].map((name) => [name, 1]),
  ...['cx', 'cz', 'cy', 'cp(1)', 'swap', 'ecr', 'rxx(2)'].map((name) => [name, 2]),
  ['ccx', 3],
  ['cswap', 3],
];
const statement = fc
  .tuple(
    fc.constantFrom(...GATES),
    fc.array(fc.constantFrom('ctrl @ ', 'ctrl @ ', 'negctrl @ '), { maxLength: 5, size: 'max' }),
    fc.constantFrom('', '', 'inv @ ', 'pow(0.5) @ '),
    fc.shuffledSubarray(upTo(6), { minLength: 6 }),
  )
  .map(([[name, qubits], wanted, power, order]) => {
    const controls = wanted.slice(0, 6 - qubits);
    return `${controls.join('')}${power}${name} ${operands(order.slice(0, controls.length + qubits))};`;
  });
const statements = fc.array(statement, { minLength: 1, maxLength: 4 }).map((lines) => lines.join('\n'));

describe('gates', () => {
  it('multiply to the matrix of the program, phase included, with at most 4 controls each', () => {
    const property = fc.property(statements, (body) => {
      const gates = listed(readWide(three(body, 6)));
      expect(gates.filter(({ controls }) => controls.length > 4)).toEqual([]);
      expectSame(productOf(gates, 6), read(three(body, 6)).target.matrix, 1e-11);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('keep their controls, and the parts of a two-qubit gate are joined', () => {
    const not = (controls, target, joined = false) => ({ gate: NOT, controls, target, joined });
    expect(
      listed(reading(two('ccx q[900], q[33], q[1]; swap q[1], q[65]; cx q[65], q[1]; id q;', 1024)).wide).slice(0, 5),
    ).toEqual([not([900, 33], 1), not([1], 65), not([65], 1, true), not([1], 65, true), not([65], 1)]);
  });

  it('under nine controls, whose halves are split again, are exact', () => {
    const gates = listed(readWide(three(`ctrl(9) @ u3(1, 2, 3) ${operands(upTo(10))};`, 10)));
    const whole = { gate: u3(1, 2, 3), target: 9, controls: upTo(9) };
    expectSame(productOf(gates, 10), productOf([whole], 10));
  });

  it.each([
    [5, 54],
    [10, 374],
    [80, 200_000],
  ])('under %i controls take at most %i CNOTs', (controls, most) => {
    const gates = listed(readWide(three(`ctrl(${controls}) @ x ${operands(upTo(controls + 1))};`, controls + 1)));
    expect(gates.reduce((sum, step) => sum + cnotCount(step.gate, step.controls.length), 0)).toBeLessThanOrEqual(most);
  });

  it('under a condition are U3s and CNOTs, each with the condition', () => {
    const property = fc.property(statements, (body) => {
      const gates = listed(readWide(three(`bit c; if (c) { ${body} }`, 6)));
      const isPlain = ({ name, condition }) => ['U3', 'CNOT'].includes(name) && String(condition.values) === '1';
      expect(gates.filter((gate) => !isPlain(gate))).toEqual([]);
      expect(
        distance(
          circuitMatrix({ qudits: 6, radix: 2, gates: gates.map((gate) => ({ ...gate, condition: undefined })) }),
          read(three(body, 6)).target.matrix,
        ),
      ).toBeLessThan(1e-18);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
    const cz = listed(readWide(two('creg c[1]; if (c == 1) cz q[1], q[0];')));
    expect(cz.filter(({ name }) => name === 'CNOT')).toMatchObject([{ qudits: [1, 0] }]);
  });
});

describe('fences', () => {
  it('come in order among the gates, also from inside a definition', () => {
    const body =
      'opaque o(t) a, b; gate g(t) a, b { x a; reset b; barrier a, b; o(2*t) b, a; } creg c[1]; if (c == 1) reset q[0]; g(1.5) q[2], q[0];';
    const expected = [
      fence('RESET', 0, { condition: { bits: [0], values: [1] } }),
      { gate: NOT, target: 2, controls: [], joined: false },
      fence('RESET', 0),
      { name: 'BARRIER', params: [], qudits: [2, 0] },
      { name: 'o', opaque: true, params: [3], qudits: [0, 2] },
    ];
    expect(listed(reading(two(body, 3), { keepsBarriers: true }).wide)).toEqual(expected);
    expect(listed(reading(two(body, 3)).wide)).toEqual(expected.toSpliced(3, 1));
  });

  it('include a barrier only when it is kept, on each of its qubits once', () => {
    const program = three('bit c; barrier; barrier q[1], q, c;', 3);
    expect(reading(program)).toHaveProperty('target.matrix');
    const { fences } = reading(program, { keepsBarriers: true }).wide.program;
    expect(fences.map(({ qudits }) => qudits)).toEqual([
      [0, 1, 2],
      [1, 0, 2],
    ]);
  });

  it.each([
    ['a later gate on its qubit', 'c[0] = measure q[0]; c[1] = measure q[1]; x q[0];', [[0, 0]], [[1, 1]]],
    ['a test of its bit', 'c = measure q; if (c[1]) reset q[1];', [[1, 1]], [[0, 0]]],
    [
      'a later write of its bit that stays',
      'c[0] = measure q[0]; c[0] = measure q[1]; x q[1];',
      [
        [0, 0],
        [1, 0],
      ],
      [],
    ],
    [
      'a later measurement of its qubit that stays',
      'c[0] = measure q[0]; c[1] = measure q[0]; if (c[1]) x q[1];',
      [
        [0, 0],
        [0, 1],
      ],
      [],
    ],
    ['its own condition', 'if (c[0]) c[1] = measure q[0]; c[1] = measure q[1];', [[0, 1]], [[1, 1]]],
    ['a gate, though it stores no bit', 'measure q[0]; x q[0]; measure q[0];', [[0]], []],
    [
      'nothing else',
      'if (c[0]) x q[1]; c[0] = measure q[1]; c[0] = measure q[0];',
      [],
      [
        [1, 0],
        [0, 0],
      ],
    ],
  ])('a measurement is held in the circuit by %s', (_, body, held, final) => {
    const { program, declarations } = reading(three(`bit[2] c; ${body}`)).wide;
    const measured = program.fences.filter(({ name }) => name === 'MEASURE');
    expect(measured.map(({ qudits, bits }) => [...qudits, ...bits])).toEqual(held);
    expect(declarations.measurements.map(({ qubit, bit }) => [qubit, bit])).toEqual(final);
  });
});

describe('leading resets', () => {
  it('of every qubit make a state, with a warning', () => {
    const { target, warnings } = reading(
      three('bit[2] c; gphase(pi); reset q[0]; x q[0]; reset q[1]; ry(pi/3) q[1]; c = measure q;'),
    );
    expectSame(target.matrix, fromRows([[0], [0], [-Math.sqrt(0.75)], [-0.5]]));
    expectSame(target.initial, fromRows([[1], [0], [0], [0]]));
    expect(target.declarations.measurements).toHaveLength(2);
    expect(warnings).toEqual([expect.stringMatching(/has no resets: run it on qubits that are all 0/)]);
  });

  it.each([
    ['only some qubits', two('reset q[0]; cx q[1], q[0];'), 1],
    ['all but an idle qubit', two('reset q[0]; h q[0];'), 1],
    ['a qubit after its gate', two('reset q[0]; cx q[1], q[0]; reset q[1];'), 2],
    ['more than 7 qubits', two('reset q; h q[0];', 8), 8],
  ])('of %s stay in the circuit', (_, program, count) => {
    expect(reading(program).wide.program.fences.map(({ name }) => name)).toEqual(new Array(count).fill('RESET'));
  });
});

it.each([
  [three('gate g a { reset a; } inv @ g q[0];'), 'not_unitary', /holds a `reset`/],
  [three('opaque o a; ctrl @ o q[0], q[1];'), 'unsupported_qasm', /opaque gate, which has no matrix/],
  [three(`ctrl(999) @ x ${operands(upTo(1000))};`, 1000), 'qasm_too_large', /300,000 two-qubit gates/],
  [two('creg c[1000]; qreg r[1000]; if (c == 1) x r; if (c == 2) x r;'), 'qasm_too_large', /2,000,000/],
])('a wide circuit that cannot be kept is refused with its line (%#)', (input, code, cause) => {
  const error = refusal(input);
  expect(error).toMatchObject({ code, message: expect.stringMatching(cause) });
  expect(error.message).toMatch(/^target\.qasm, line 4: /);
});
