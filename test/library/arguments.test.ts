import { expect, onTestFinished, test, vi } from 'vitest';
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
  [() => namedUnitary('qft', { qubits: 3 }), 'Did you mean "qudits"?'],
  [() => assemble(EMPTY, 'qiskit', 'out.py'), 'Give an object of { name, plugins }'],
  [() => assemble(EMPTY, 'qiskit', { write_location: 'out.py' }), 'no setting "write_location"'],
  [() => new OptionSet({ seed: 1 }, { timeout: 2 }), 'new OptionSet takes at most 1 argument'],
])('refuses %s', (call, message) => {
  expect(call).toThrow(message);
});

function watchWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message);
}

test('a larger object serves for settings, and harmless arguments are passed over', async () => {
  const warnings = watchWarnings();
  const config = { url: 'http://127.0.0.1', radix: 2, seed: 1, verbosity: 0, checkpointSeconds: 5, team: 'a' };
  expect(namedUnitary('cnot', config)).toEqual(CNOT);
  expect(Array.from(['cnot', 'cnot'], namedUnitary)).toEqual([CNOT, CNOT]);
  expect(await compile({ named: 'cnot' }, { seed: 1 }, config)).toMatchObject({ weight: 1, seed: 1 });
  expect(await Promise.resolve('ready').then(gatewright.listUnitaries)).toEqual(gatewright.listUnitaries());
  expect(adjoint(CNOT, null)).toEqual(adjoint(CNOT));
  expect(new Client(config)).toBeInstanceOf(Client);
  expect(warnings()).toEqual([]);
});

test.each([
  [() => Array.from(Array(4).fill('cnot'), namedUnitary), 'Give an object of { qudits, radix }'],
  [() => new Client('http://127.0.0.1', { apiKey: 'k' }), 'new Client was given an argument'],
  [() => new Client({ url: 'http://127.0.0.1', api_key: 'k' }), 'the option "api_key"'],
])('warns once of %s', (call, message) => {
  const warnings = watchWarnings();
  call();
  call();
  expect(warnings()).toEqual([expect.stringContaining(message)]);
});

test('an asynchronous call rejects', async () => {
  const refusal = { code: 'invalid_argument', message: expect.stringContaining('no setting "timeout"') };
  await expect(compile({ named: 'cnot' }, {}, { timeout: 5 })).rejects.toMatchObject(refusal);
});

test('every function with a fixed list of parameters refuses a surplus argument', async () => {
  const variadic = /^(append|insert)Operations$|OfCircuits$|^(multiply|kron|listUnitaries)$/;
  const functions = Object.entries(gatewright).filter(([name]) => /^[a-z]/.test(name) && !variadic.test(name));
  expect(functions.length).toBeGreaterThan(30);
  for (const [name, call] of functions) {
    await expect(async () => call(...'abcdefg'), name).rejects.toMatchObject({ code: 'invalid_argument' });
  }
});
