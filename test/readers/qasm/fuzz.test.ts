import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../src/base/input-error.js';
import { NO_EXTENSIONS } from '../../../src/job/extensions.js';
import { prepareJob } from '../../../src/request/prepare.js';
import { listed } from './support.js';

const SETTINGS = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 600) };

const PREAMBLE = `qubit[4] q; bit[3] c; int k = 2; uint[4] u = 9; angle[8] a = 1; angle w = 2; float[32] f = 0.5;
  opaque o(t) m, n; gate g(t) m, n { rx(t) m; barrier m, n; cx m, n; }`;
const TYPES = 'bool bit bit[3] int int[4] uint uint[512] float float[16] angle angle[3] angle[512]'.split(' ');
const OPERATORS = '+ - * / % ** << >> & | ^ == != < >= && ||'.split(' ');
const one = (words) => fc.constantFrom(...(typeof words === 'string' ? words.split(' ') : words));
/** Text from a template, each of whose holes is an arbitrary. */
const form = (parts, ...holes) => fc.tuple(...holes).map((texts) => String.raw(parts, ...texts));

/** Mostly what is valid, so that a fair share of whole programs is. */
const mostly = (usual, rare) => fc.oneof({ weight: 12, arbitrary: usual }, { weight: 1, arbitrary: rare });

const { expression } = fc.letrec((tie) => {
  const e = tie('expression');
  return {
    expression: fc.oneof(
      { maxDepth: 2 },
      mostly(one('0 1 2 3 7 k u u[0] true "101"'), one('0.5 pi 1e308 9007199254740993 0b12 a w f c c[1]')),
      form`(${e} ${one(OPERATORS)} ${e})`,
      form`${one([...TYPES, '-', '!', '~', 'sqrt', 'popcount'])}(${e})`,
      form`${one('rotl rotr pow mod')}(${e}, ${e})`,
    ),
  };
});
const value = fc.oneof(one('1 3 k u a w f'), one('0 2 pi'), expression);
const test = fc.oneof(one(['c[0]', '!c[2]', 'c == 5', 'c != 2', 'c < 3', 'c[1] ^ c[2]']), one('true k>2'), expression);
const qubit = mostly(one('q[0] q[1] q[2] q[3]'), fc.oneof(one('q q[1:2]'), form`q[${expression}]`));
const pair = mostly(one(['q[0], q[3]', 'q[2], q[1]', 'q[0:1], q[2:3]']), form`${qubit}, ${qubit}`);
const onOne = ['h', 'reset', 'barrier', 'measure', 'c[0] = measure', 'c[1] = measure', 'let r ='];

const { statement } = fc.letrec((tie) => {
  const s = tie('statement');
  const simple = fc.oneof(
    form`${one('rx rz gpi phaseshift')}(${value}) ${qubit};`,
    form`${one(['g', 'o', 'xy', 'pow(0.5) @ g', 'negctrl @ rx'])}(${value}) ${pair};`,
    form`${one(onOne)} ${qubit};`,
    form`${one(TYPES)} ${one('v y z')} = ${value};`,
  );
  const rare = fc.oneof(
    form`${one('k u a w f c')} ${one('= += *= /= <<= **=')} ${value};`,
    form`#pragma braket unitary([[0, 1im], [${value}, 0]]) ${qubit}${one(['\n'])}`,
    one(['break;', 'continue;']),
  );
  return {
    statement: fc.oneof(
      { maxDepth: 2, depthSize: 'xsmall' },
      fc.oneof(simple, simple, simple, rare),
      form`if (${test}) ${s}`,
      form`if (${test}) { ${s} ${s} } else ${s}`,
      form`switch (${fc.oneof(one('c k'), expression)}) { case ${mostly(one('0 2'), expression)}, 1 { ${s} } default { ${s} } }`,
      form`for ${one(TYPES)} k in ${fc.oneof(one('[0:2] [3:-2:0] "01"'), form`{${value}, 1}`)} { ${s} ${s} }`,
      form`{ int turn = 0; while (turn < 2 && ${mostly(one('true'), test)}) { turn += 1; ${s} } }`,
      form`box { ${s} }`,
    ),
  };
});

let accepted = 0;

function expectJobOrRefusal(qasm, barriers) {
  try {
    const { target } = prepareJob({ qasm }, [{ barriers }], { extensions: NO_EXTENSIONS, randomSeed: () => 1 }).job;
    accepted++;
    const { matrix, program, qudits, declarations, inputWeight } = target;
    const numbers = matrix ? matrix.re : [...program.matrices, ...program.fences.flatMap(({ params }) => params)];
    expect([inputWeight, ...numbers].every(Number.isFinite)).toBe(true);
    const bitCount = declarations.classical_registers.reduce((sum, { size }) => sum + size, 0);
    const isSound = (indices, count) =>
      new Set(indices).size === indices.length && indices.every((i) => i >= 0 && i < count);
    for (const item of program ? listed(target) : []) {
      expect(isSound(item.qudits ?? [item.target, ...item.controls], qudits)).toBe(true);
      expect(isSound(item.bits ?? [], bitCount) && isSound(item.condition?.bits ?? [], bitCount)).toBe(true);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message.length).toBeLessThan(700);
  }
}

const program = form`${one(['OPENQASM 3;', ''])} ${fc.constant(PREAMBLE)} ${statement}`;

it('any program gives a job or a refusal', () => {
  fc.assert(fc.property(program, one('drop keep'), expectJobOrRefusal), SETTINGS);
  expect(accepted).toBeGreaterThan(SETTINGS.numRuns / 5);
});

it('so does one with a piece cut out', () => {
  const damaged = fc.tuple(program, fc.nat(), fc.nat(12)).map(([text, place, length]) => {
    const at = PREAMBLE.length + (place % (text.length - PREAMBLE.length));
    return text.slice(0, at) + text.slice(at + length);
  });
  fc.assert(fc.property(damaged, one('drop keep'), expectJobOrRefusal), SETTINGS);
});
