import { expect, it } from 'vitest';
import { listUnitaries, namedUnitary } from '../../src/circuit/named.js';
import { squaredGap } from '../../src/linalg/matrix.js';
import { frobeniusNorm, unitarityDefect } from '../../src/linalg/nearest-unitary.js';
import { readTarget } from '../../src/readers/target.js';

it.each(listUnitaries())('$name is unitary at its listed size', ({ name, qudits, radices }) => {
  for (const radix of radices) {
    const matrix = namedUnitary(name, { radix, qudits: qudits ?? 3 });
    expect(matrix.rows).toBe(radix ** (qudits ?? 3));
    expect(frobeniusNorm(unitarityDefect(matrix))).toBeLessThan(1e-14);
  }
});

it.each([
  ['pauli_x', 1, 'x a;'],
  ['pauli_y', 1, 'y a;'],
  ['pauli_z', 1, 'z a;'],
  ['sqrt_cnot', 2, 'csx a, b;'],
  ['qft', 3, 'h a; cs b, a; cp(pi/4) c, a; h b; cs c, b; h c; swap a, c;'],
  ['toffoli', 4, 'c3x a, b, c, d;'],
  ['peres', 3, 'cx a, b; ccx a, b, c;'],
  ['logical_or', 3, 'x c; negctrl(2) @ x a, b, c;'],
  ['hhl', 3, 'csdg b, c; cz a, b; x a; z a; cz a, c; cx a, b; cx a, c; x a;'],
  ['miro', 3, 'cx a, b; cx a, c; rx(pi/3) a; cx a, c; cx a, b;'],
])('%s on %i qubits is %s', (name, qudits, gates) => {
  const qasm = [...'abcd'.slice(0, qudits)].map((qubit) => `qubit ${qubit};`).join('') + gates;
  const { target } = readTarget({ qasm }, { radix: 2, normalize: false });
  expect(squaredGap(namedUnitary(name, { qudits }), target.matrix)).toBeLessThan(1e-28);
});

it.each([
  ['full_adder', 2, [0, 2, 1, 3, 5, 4, 6, 7, 9, 8, 10, 11, 14, 13, 15, 12]],
  ['swap', 3, [0, 3, 6, 1, 4, 7, 2, 5, 8]],
  ['csum', 3, [0, 1, 2, 4, 5, 3, 8, 6, 7]],
])('%s of radix %i maps the basis states to %j', (name, radix, images) => {
  const { re, cols } = namedUnitary(name, { radix });
  expect(images.map((row, column) => re[row * cols + column])).toEqual(images.map(() => 1));
});
