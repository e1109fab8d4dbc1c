import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { distance, fromRows } from '../../../src/linalg/matrix.js';
import { expectSame, read, refusal } from '../support.js';
import { readWide, three, two } from './support.js';

// Each program was exported, and its matrix worked out, by the tool that it is named for: Qiskit 2.6, Cirq 1.7,
// pytket 2.18, BQSKit 1.2 or Amazon Braket's SDK.
const EXPORTS = Object.entries(JSON.parse(readFileSync('test/fixtures/qasm-exports.json', 'utf8')));

it.each(EXPORTS)('%s has the matrix that its tool gives', (name, { qasm, matrix }) => {
  const { target } = read(qasm);
  expect(distance(target.matrix, fromRows(matrix))).toBeLessThan(1e-11);
  // Only Braket's phases can be seen, under `ctrl`, in a program that it exports.
  if (name.startsWith('braket')) expectSame(target.matrix, fromRows(matrix), 1e-11);
});

it('a name means what it does in the tool that writes that version, and a warning says which', () => {
  const [bqskit, braket] = [read(two('xx q[0], q[1];')), read(three('xx(pi/2) q[0], q[1];'))];
  expectSame(bqskit.target.matrix, braket.target.matrix);
  expect([...bqskit.warnings, ...braket.warnings]).toEqual([
    expect.stringMatching(/line 4: `xx`.*BQSKit's/),
    expect.stringMatching(/line 4: `xx`.*Braket's/),
  ]);
  expect(refusal(two('cnot q[0], q[1];')).message).toMatch(/unknown gate "cnot".*nearest is "cx"/);
  expect(read(two('include "hqslib1.inc"; ZZ() q[0], q[1];')).warnings).toEqual([]);
});

it("a program's own gate, defined or opaque, is never taken for a tool's", () => {
  expectSame(read(two('gate v a { x a; } v q[0];')).target.matrix, read(two('x q[0];')).target.matrix);
  expect(readWide(two('opaque syc a, b; syc q[1], q[0];')).program.fences).toEqual([
    { name: 'syc', opaque: true, params: [], qudits: [1, 0] },
  ]);
});
