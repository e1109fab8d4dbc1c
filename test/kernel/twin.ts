// The kernel's slow twin: the plain definitions, on whole matrices.
import { Matrix as RealMatrix, solve } from 'ml-matrix';
import { localGroup } from '../../src/ansatz/locals.js';
import { applyGate } from '../../src/linalg/apply.js';
import { adjoint, distance, fromRows, identity, multiply, overlap, scale } from '../../src/linalg/matrix.js';

const group = localGroup(2);
const CZ = fromRows([
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 1, 0],
  [0, 0, 0, -1],
]);

export function circuitProduct(qubits, { links, locals }, cores) {
  const product = identity(2 ** qubits);
  const local = (slot, qubit) => applyGate(product, group.toMatrix(locals, 4 * slot), [qubit], 2);
  for (let qubit = 0; qubit < qubits; qubit++) local(qubit, qubit);
  for (let i = 0; 3 * i < links.length; i++) {
    const [a, b, core] = links.slice(3 * i);
    applyGate(product, core < 0 ? CZ : cores[core], [a, b], 2);
    local(qubits + 2 * i, a);
    local(qubits + 2 * i + 1, b);
  }
  return product;
}

/** The circuit with one gate g replaced by g·exp(−i·angle·σ). */
function turned(circuit, slot, axis, angle) {
  const turn = Float64Array.of(Math.cos(angle), 0, 0, 0);
  turn[axis + 1] = Math.sin(angle);
  const locals = circuit.locals.slice();
  group.multiply(locals, 4 * slot, turn, 0, locals, 4 * slot);
  return { ...circuit, locals };
}

/** G = tr(AⱼAₖ)/N from its definition, and b = −∂δ/∂x by central differences. */
export function normalEquations(target, circuit, cores) {
  const qubits = Math.log2(target.rows);
  const at = (changed) => circuitProduct(qubits, changed, cores);
  const inverse = adjoint(at(circuit));
  const turns = circuit.freedom.flatMap((axes, slot) => [0, 1, 2].slice(0, axes).map((axis) => [slot, axis]));
  // A quarter turn is −iσ itself, so V†·V(π/2) = −iA.
  const tangents = turns.map(([slot, axis]) =>
    scale(multiply(inverse, at(turned(circuit, slot, axis, Math.PI / 2))), 0, 1),
  );
  const step = 1e-6;
  const deltaAt = (slot, axis, angle) => distance(target, at(turned(circuit, slot, axis, angle)));
  return {
    gram: tangents.map((a) => tangents.map((b) => overlap(a, b)[0] / target.rows)),
    rhs: turns.map(([slot, axis]) => (deltaAt(slot, axis, -step) - deltaAt(slot, axis, step)) / (2 * step)),
  };
}

export function dampedSolution(gram, damping, rhs) {
  const damped = new RealMatrix(gram).add(RealMatrix.eye(rhs.length).mul(damping));
  return solve(damped, RealMatrix.columnVector(rhs)).to1DArray();
}
