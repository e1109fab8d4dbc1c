import { Product } from '../../../src/circuit/controlled/product.js';
import { visitProgram } from '../../../src/circuit/wide-target.js';
import { readQasm } from '../../../src/readers/qasm/qasm.js';

export const two = (body, qubits = 2) => ({
  qasm: `OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[${qubits}];\n${body}`,
});
export const three = (body, qubits = 2) => ({
  qasm: `OPENQASM 3;\ninclude "stdgates.inc";\nqubit[${qubits}] q;\n${body}`,
});

export const readWide = ({ qasm }, options = {}) =>
  readQasm(qasm, 'target.qasm', { forcesWide: true, ...options }).wide;

/** Gates, each with whether it is joined, and fences. */
export function listed({ program }) {
  const all = [];
  visitProgram(
    program,
    (gate, joined) => all.push({ ...gate, joined }),
    (index) => all.push(program.fences[index]),
  );
  return all;
}

export function productOf(gates, qubits) {
  const product = new Product(qubits);
  for (const gate of gates) product.add(gate);
  return product.matrix();
}

export const holds = ({ bits, values, negated = false }, state) =>
  bits.every((bit, i) => ((state >> bit) & 1) === values[i]) !== negated;
