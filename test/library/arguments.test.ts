import { expect, test } from 'vitest';
import * as gatewright from '../../src/index.js';

const { adjoint, assemble, Client, compile, fromRows, kron, multiply, namedUnitary, OptionSet, toRows } = gatewright;
const { reverseEndianness, upgradeToQutrits } = gatewright;

const column = (...entries) => fromRows(entries.map((entry) => [entry]));
const row = (...entries) => fromRows([entries]);
const reals = (matrix) => toRows(matrix).map((entries) => entries.map(([re]) => re));
const factors = [column(1, 2), row(3, 4), column(5, 6)];
const CNOT = namedUnitary('cnot');

test('multiply and kron take every factor, in the order written', () => {
  expect(reals(multiply(...factors))).toEqual([[39], [78]]);
  expect(reals(kron(row(1, 2), row(1, 10), row(1, 100)))).toEqual([[1, 100, 10, 1000, 2, 200, 20, 2000]]);
  expect(multiply(CNOT)).toEqual(CNOT);
});

test('functions serve as callbacks', () => {
  expect(factors.reduce(multiply)).toEqual(multiply(...factors));
  expect(factors.reduceRight(kron)).toEqual(kron(...factors.toReversed()));
  expect(kron(factors[0], factors[1], 1)).toEqual(kron(factors[0], factors[1]));
  const adjoints = [row(1, 2), column(3, 4), row(5, 6)].map(reals);
  expect(factors.map(adjoint).map((matrix) => reals(matrix).flat())).toEqual(adjoints.map((rows) => rows.flat()));
  expect(Array.from(new Set(factors), adjoint)).toEqual(factors.map(adjoint));
  expect(['cnot', 'cnot'].map(namedUnitary)).toEqual([CNOT, CNOT]);
  expect([CNOT].map(reverseEndianness)).toEqual([reverseEndianness(CNOT)]);
  expect([CNOT, CNOT].map(upgradeToQutrits)).toEqual([upgradeToQutrits(CNOT), upgradeToQutrits(CNOT, 2, 3)]);
  const options = new OptionSet({ seed: 1, timeout: 2 });
  expect(['seed', 'effort'].filter(options.isSet, options)).toEqual(['seed']);
  expect([options.isSet('seed', 'timeout'), options.isSet('seed', 'effort')]).toEqual([true, false]);
});

const EMPTY = { qudits: 1, radix: 2, gates: [] };

test.each([
  [() => multiply(CNOT, CNOT, [[1]]), 'Argument 3 of multiply is [[1]], which is no Matrix'],
  [() => multiply(CNOT, column(1, 2)), 'has 4 columns, but the next has 2 rows'],
  [() => kron(), 'no matrix'],
  [() => fromRows([[1, 0], [1]]), 'Row 1 has 1 entries'],
  [() => upgradeToQutrits(CNOT, 2, 4), 'from radix 2 to 3 alone'],
  [() => namedUnitary('swap', 3), 'Give an object of { qudits, radix }'],
  [() => assemble(EMPTY, 'qiskit', { write_location: 'out.py' }), 'no setting "write_location"'],
  [() => new OptionSet({ seed: 1 }, { timeout: 2 }), 'new OptionSet takes at most 1 argument'],
  [() => new Client('http://127.0.0.1', { apiKey: 'k' }), 'new Client was given an argument'],
  [() => new Client({ url: 'http://127.0.0.1', api_key: 'k' }), 'the option "api_key"'],
])('refuses %s', (call, message) => {
  expect(call).toThrow(message);
});

test('an asynchronous call rejects', async () => {
  const refusal = { code: 'invalid_argument', message: expect.stringContaining('no setting "timeout"') };
  await expect(compile({ named: 'cnot' }, {}, { timeout: 5 })).rejects.toMatchObject(refusal);
});

test('every function that is not variadic refuses a surplus argument', async () => {
  const variadic = /^(append|insert)Operations$|OfCircuits$|^(multiply|kron)$/;
  const functions = Object.entries(gatewright).filter(([name]) => /^[a-z]/.test(name) && !variadic.test(name));
  expect(functions.length).toBeGreaterThan(30);
  for (const [name, call] of functions) {
    await expect(async () => call(...'abcdefg'), name).rejects.toMatchObject({ code: 'invalid_argument' });
  }
});
