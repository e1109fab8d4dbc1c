import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectSame, read, refusal } from '../support.js';
import { holds, readWide, three, two } from './support.js';

const { PI } = Math;
const matrixOf = (body) => read(three(body, 3)).target.matrix;
const ANGLES = 'angle[4] a = 7*pi/8; angle[4] b = pi/8; angle[4] c = 5*pi/4; uint[4] two = 2;';

describe('each type has its own arithmetic', () => {
  it.each([
    ['const angle c = 5*pi/4;', '(c + c)/2', PI / 4],
    ['const angle c = pi/2;', '-c/2', (3 * PI) / 4],
    ['const angle c = 2*pi/3;', '3*c/2', 0],
    ['const angle c = -pi/2;', 'c', (3 * PI) / 2],
    ['const angle a = 0.3; const angle b = 0.1;', 'a/b', 3],
    ['', 'angle(5*pi)/2', PI / 2],
    [ANGLES, 'b - a', (5 * PI) / 4],
    [ANGLES, 'a/two', (3 * PI) / 8],
    [ANGLES, 'two*c', PI / 2],
    [ANGLES, 'c/b', 10],
    [ANGLES, '-b', (15 * PI) / 8],
    [ANGLES, 'c << 1', PI / 2],
    [ANGLES, 'angle[2](c)', PI],
    [ANGLES, 'angle[3](a)', PI],
    [ANGLES, 'int(two*c < c)', 1],
    [`${ANGLES} c += pi;`, 'c', PI / 4],
    ['angle[3] a = 1;', 'a', PI / 4],
    ['angle[2] a = 3*pi/4; angle[2] b = pi/4;', 'a + b', PI],
    ['', 'angle[4]("0110")', (3 * PI) / 4],
    ['const int a = 7; const int b = 2;', 'a/b', 3],
    ['const int a = -7;', 'a/2 + a%4', -6],
    ['const int a = 7;', 'float(a)/2 + a/2.0', 7],
    ['const int a = 7/2*2;', 'a', 6],
    ['const int n = 3;', 'pi/2**n + 2**-n', PI / 8 + 1 / 8],
    ['uint[4] a = 19;', 'a', 3],
    ['uint[4] a = 9;', 'a + a', 2],
    ['uint[4] a = 9;', 'a + 9', 18],
    ['uint[4] a = 0; a -= 1;', 'a', 15],
    ['int[4] a = 7; a += 1;', 'a', -8],
    ['uint[64] a = 18446744073709551615;', 'a % 10', 5],
    ['', 'int(-2.9) + uint[2](0x1e)', 0],
    ['uint[6] b = 37;', 'rotl(b, 3) + 2*rotr(b, 1) + popcount(b)', 147],
    ['uint[4] a = 0b0110;', '(~a & 0xc | 1) ^ (a >> 1)', 10],
    ['bit[3] s = "110";', 'int(s) + int(s[0]) + int(s[-1])', 7],
    ['float[32] x = 16777217.0;', 'x - 16777216', 0],
    ['float[16] x = 0.1;', 'x', 0.0999755859375],
    ['bool t = 2 > 1 && !false;', 'int(t) + mod(7, 4) + pow(2, 2)', 8],
  ])('%s %s', (declarations, expression, value) => {
    expectSame(matrixOf(`${declarations} rx(${expression}) q[0];`), matrixOf(`rx(${value}) q[0];`));
  });

  it.each([
    ['const int n = 3; rx(n/2) q[0];', 'rx(1) q[0];', /rounded towards zero/],
    ['for int i in [1:1] rx(i/4) q[0];', 'rx(0.25) q[0];', /read as a fraction/],
    ['const angle a = pi; rx(a + 4.0) q[0];', 'rx(pi + 4) q[0];', /read as a real number/],
  ])('%s comes with a warning', (given, plain, warning) => {
    expectSame(matrixOf(given), matrixOf(plain));
    expect(read(three(given)).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

it.each([
  ['for int i in [0:1] { cx q[i], q[i+1]; }', 'cx q[0], q[1]; cx q[1], q[2];'],
  ['for uint i in [2:-2:0] rx(i + 1) q[i]; for i in [1:0] x q[9];', 'rx(3) q[2]; rx(1) q[0];'],
  ['for float f in {0.5, pi} { let a = q[1]; rx(f) a; h a; }', 'rx(0.5) q[1]; h q[1]; rx(pi) q[1]; h q[1];'],
  [
    'for int i in [0:1] for int j in [i+1:2] cp(pi/2**(j-i)) q[i], q[j];',
    'cs q[0], q[1]; cp(pi/4) q[0], q[2]; cs q[1], q[2];',
  ],
  ['int i = 2; for int i in {0} { x q[i]; } h q[i]; { int i = 1; y q[i]; }', 'x q[0]; h q[2]; y q[1];'],
  ['int k; k = 0; while (true) { k += 1; if (k == 1) continue; if (k > 2) { break; } h q[k]; }', 'h q[2];'],
  [
    'for int i in [0:2] { for int j in [0:9] { break; x q[0]; } if (i % 2 == 1) x q[i]; else h q[i]; }',
    'h q[0]; x q[1]; h q[2];',
  ],
  ['if (false) if (true) x q[0]; else for int i in {1} { x q[i]; } else h q[5/2];', 'h q[2];'],
  ['const bit[3] s = "110"; for int i in [0:2] if (s[i]) x q[i];', 'x q[1]; x q[2];'],
  ['int k = 0; for bit b in "01" { if (b) x q[k]; k += 1; }', 'x q[0];'],
  ['for int i in [0:2] switch (i) { case 0, 2 { x q[i]; } default { h q[i]; } }', 'x q[0]; h q[1]; x q[2];'],
  ['float t = 1; t *= 2; t q[0]; rx(t) q[1];', 't q[0]; rx(2) q[1];'],
  ['duration d = 2us; stretch s; box[d] { x q[0]; delay[durationof({x q[0];})] q[1]; }', 'x q[0];'],
  ['gate g(a) { gphase(a); } ctrl @ g(0.3) q[1]; g(1);', 'p(0.3) q[1]; gphase(1);'],
])('%s is %s', (given, plain) => {
  expectSame(matrixOf(given), matrixOf(plain));
});

describe('conditions', () => {
  const conditionsOf = (input) => readWide(input).program.fences.map(({ condition }) => condition);

  it.each([
    [two('creg a[1]; creg c[3]; if (c == 6) x q[0];'), [{ bits: [1, 2, 3], values: [0, 1, 1] }]],
    [two('creg c[2]; if (c == 4) x q[0];'), []],
    [
      three('bit[2] c; if (!c[1]) x q[0]; else x q[1];'),
      [
        { bits: [1], values: [0] },
        { bits: [1], values: [1] },
      ],
    ],
    [three('bit[2] c; if (c != 1) { x q[0]; }'), [{ bits: [0, 1], values: [1, 0], negated: true }]],
    [three('bit[2] c; if (c[0]) { if (c != 1) x q[0]; }'), [{ bits: [0, 1], values: [1, 1] }]],
    [three('bit c; if (c) { c = measure q[0]; }'), [{ bits: [0], values: [1] }]],
  ])('are as plain as they can be (%#)', (input, conditions) => {
    expect(conditionsOf(input)).toEqual(conditions);
  });

  it('keep every digit of a long number', () => {
    const [{ bits, values }] = conditionsOf(two(`creg c[100]; if (c == ${2n ** 99n + 1n}) x q[0];`));
    expect(bits.filter((_, i) => values[i] === 1)).toEqual([0, 99]);
    expect(bits).toHaveLength(100);
  });

  it('hold, exactly one at a time, where the program runs the gate', () => {
    // Each is its text, and its value when bits 0 to 2 are `c` and bits 3 and 4 are `d`.
    const number = fc.oneof(
      fc.nat(8).map((n) => [`${n}`, () => n]),
      fc.constantFrom(
        ['c', (s) => s & 7],
        ['d', (s) => s >> 3],
        ['c[1]', (s) => (s >> 1) & 1],
        ['c[{2, 0}]', (s) => ((s >> 2) & 1) | ((s & 1) << 1)],
        ['(c & 5)', (s) => s & 5],
        ['(c ^ uint[3](d))', (s) => (s & 7) ^ (s >> 3)],
        ['(~d | 1)', (s) => (~(s >> 3) & 3) | 1],
        ['(c << 1)', (s) => (s << 1) & 7],
        ['(c >> 1)', (s) => (s & 7) >> 1],
        ['int[3](c)', (s) => (s << 29) >> 29],
        ['-2', () => -2],
        ['copy', (s) => s & 7],
      ),
    );
    const OPERATORS = {
      '==': (a, b) => a === b,
      '!=': (a, b) => a !== b,
      '<': (a, b) => a < b,
      '<=': (a, b) => a <= b,
      '>': (a, b) => a > b,
      '>=': (a, b) => a >= b,
      '&&': (a, b) => a !== 0 && b !== 0,
      '||': (a, b) => a !== 0 || b !== 0,
    };
    const combined = (operand) =>
      fc
        .tuple(operand, fc.constantFrom(...Object.keys(OPERATORS)), operand)
        .map(([[x, f], symbol, [y, g]]) => [`(${x} ${symbol} ${y})`, (s) => Number(OPERATORS[symbol](f(s), g(s)))]);
    const test = fc.oneof(number, combined(number), combined(combined(number)));
    const property = fc.property(test, test, ([outer, f], [inner, g]) => {
      const body = `if (${outer}) { x q[0]; if (!${inner}) x q[1]; } else switch (${inner}) { case 0, 3 { x q[2]; } default { x q[3]; } }`;
      const { fences } = readWide(
        three(`bit[3] c; bit[2] d; int copy = c; ${body.replace(/x q/g, 'reset q')}`, 4),
      ).program;
      for (let s = 0; s < 32; s++) {
        const run = fences.filter(({ condition }) => !condition || holds(condition, s)).map(({ qudits }) => qudits[0]);
        expect(run).toEqual(f(s) ? (g(s) ? [0] : [0, 1]) : [0, 3].includes(g(s)) ? [2] : [3]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

const parity = Array.from({ length: 8 }, (_, i) => `c[${i}]`).join(' ^ ');

it.each([
  ['bit c; if (c) { c = measure q[0]; x q[1]; }', 'unsupported_qasm', /measured into again/],
  ['bit c; if (c) { c = measure q[0]; } else { x q[1]; }', 'unsupported_qasm', /measured into again/],
  ['bit[2] c; if (c == 1) c = measure q;', 'unsupported_qasm', /measured into again/],
  ['bit c; bool v = c; c = measure q[0]; if (v) x q[1];', 'unsupported_qasm', /measured into again/],
  [`bit[8] c; if (${parity}) x q[0];`, 'unsupported_qasm', /64 comparisons/],
  ['bit c; while (!c) { c = measure q[0]; }', 'not_unitary', /`while`/],
  ['bit c; for int i in [0:3] { if (c) break; }', 'not_unitary', /"break" depends on a measurement/],
  ['bit c; int k = 0; if (c) k = 1;', 'unsupported_qasm', /"k" is a variable/],
  ['bit[2] c; c[0] = 1;', 'unsupported_qasm', /other than a measurement/],
  ['bit[2] c = "01"; c = measure q;', 'unsupported_qasm', /"c" is a variable/],
  ['bit[2] c; if (c + 1 == 2) x q[0];', 'unsupported_qasm', /\+ cannot be worked out/],
  ['bit c; x q[c];', 'unsupported_qasm', /an index/],
  ['gate g a { for int i in [0:1] { x a; } }', 'unsupported_qasm', /loop in a gate/],
  ['int k; x q[k];', 'invalid_qasm', /"k" has no value/],
  ['for int i in [0:0] {} x q[i];', 'invalid_qasm', /"i" has no value/],
  ['const int k = 1; k = 2;', 'invalid_qasm', /"k" is constant/],
  ['float k = 1; gate g a { rx(k) a; } k = 2;', 'invalid_qasm', /definition uses it/],
  ['int k = 1; int k = 2;', 'invalid_qasm', /declared twice/],
  ['int k = 2.5;', 'invalid_qasm', /whole number/],
  ['int k = 1/0;', 'invalid_qasm', /division by zero/],
  ['uint k = -1;', 'invalid_qasm', /depends on the machine/],
  ['int k = 3; while (true) k *= k;', 'invalid_qasm', /overflows/],
  ['break;', 'invalid_qasm', /outside a loop/],
  ['for int i in [0:0:3] {}', 'invalid_qasm', /step/],
  ['if (false) { x q[0];', 'invalid_qasm', /expected "}"/],
  ['for int i in [0:1000000000] x q;', 'qasm_too_large', /200,000 gates/],
  [`while (true) { /*${' '.repeat(10_000)}*/ }`, 'qasm_too_large', /loops unroll/],
  ['{'.repeat(100), 'qasm_too_large', /nested more than 64/],
  ['bit[2000] c; if (c == 1) x q[0];', 'qasm_too_large', /1024 bits/],
])('what cannot be kept right is refused by name (%#)', (body, code, cause) => {
  const error = refusal(three(body));
  expect(error).toMatchObject({ code, message: expect.stringMatching(cause) });
  expect(error.message).toMatch(/^target\.qasm, line 4: /);
});
