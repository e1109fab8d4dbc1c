import { wrapAngle } from '../circuit/euler.js';
import { Names, quoted } from './names.js';
import { formatAngle } from './numbers.js';
import { pythonGates, type Toolkit } from './python.js';
import { paragraphs, renamedDeclarations, requireRadix, type Source } from './source.js';

const QISKIT: Toolkit = {
  language: 'qiskit',
  body: (gates) => gates,
  constant: (matrix, label) => `UnitaryGate(${matrix}, label=${label})`,
  // Qiskit takes a matrix's least significant qubit first.
  apply: (constant, qubits) => `qc.append(${constant}, [${qubits.toReversed().join(', ')}])`,
};

/** A Python script that leaves the circuit in `qc`. */
export function writeQiskit(source: Source): string {
  const { program, name } = source;
  requireRadix(program, 2, 'qiskit');
  const { definitions, gates } = pythonGates(source, QISKIT, String);
  const declared = renamedDeclarations(program, new Names([], /^\w/));
  const registers = [
    ...declared.quantum_registers.map(({ name, size }) => `QuantumRegister(${size}, ${quoted(name)})`),
    ...declared.classical_registers.map(({ name, size }) => `ClassicalRegister(${size}, ${quoted(name)})`),
  ];
  const phase = wrapAngle(program.global_phase);
  const construction = [
    ...(program.declarations ? registers : [program.qudits]),
    ...(name ? [`name=${quoted(name)}`] : []),
    ...(phase ? [`global_phase=${formatAngle(phase)}`] : []),
  ];
  const hasConstants = definitions.some(([first]) => !first.startsWith('def '));
  const library = [
    ...(hasConstants ? ['UnitaryGate'] : []),
    ...(gates.some((gate) => gate.includes('XXPlusYYGate')) ? ['XXPlusYYGate'] : []),
  ];
  return paragraphs(
    ['from math import pi'],
    [
      ...(hasConstants ? ['import numpy as np'] : []),
      `from qiskit import ${program.declarations ? 'ClassicalRegister, QuantumCircuit, QuantumRegister' : 'QuantumCircuit'}`,
      ...(library.length > 0 ? [`from qiskit.circuit.library import ${library.join(', ')}`] : []),
    ],
    ...definitions,
    [`qc = QuantumCircuit(${construction.join(', ')})`, ...gates],
    declared.measurements.map(({ qubit, bit }) => `qc.measure(${qubit}, ${bit})`),
  );
}
