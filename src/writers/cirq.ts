import { wrapAngle } from '../circuit/euler.js';
import { Names, quoted } from './names.js';
import { formatAngle } from './numbers.js';
import { pythonGates, type Toolkit } from './python.js';
import { locate, paragraphs, renamedDeclarations, type Source } from './source.js';

/** Cirq has no U3 with Qiskit's phase. */
const U3_DEFINITION = [
  'def u3(theta, phi, lam):',
  '    c, s = np.cos(theta / 2), np.sin(theta / 2)',
  '    rows = [[c, -np.exp(1j * lam) * s], [np.exp(1j * phi) * s, np.exp(1j * (phi + lam)) * c]]',
  '    return cirq.MatrixGate(np.array(rows), name="U3")',
];

function cirqToolkit(radix: number): Toolkit {
  return {
    language: 'cirq',
    body: (gates) => [`return [${gates.join(', ')}]`],
    constant: (matrix, label, qudits) =>
      `cirq.MatrixGate(${matrix}, name=${label}, qid_shape=[${new Array(qudits).fill(radix).join(', ')}])`,
    apply: (constant, qudits) => `${constant}.on(${qudits.join(', ')})`,
  };
}

/** A Python script that leaves the circuit in `circuit` and its qudits in `q`. */
export function writeCirq(source: Source): string {
  const { program, name } = source;
  const { qudits, radix } = program;
  const { definitions, gates } = pythonGates(source, cirqToolkit(radix), (index) => `q[${index}]`);
  const { classical_registers: classical, measurements } = renamedDeclarations(program, new Names([], /^\w/));
  // A Cirq circuit has only the qudits that something acts on; without these its unitary would be too small.
  const busy = new Set(program.gates.flatMap((gate) => gate.qudits));
  const idle = Array.from({ length: qudits }, (_, index) => index).filter((index) => !busy.has(index));
  const nothing = radix === 2 ? 'cirq.I' : `cirq.IdentityGate(qid_shape=[${radix}])`;
  const phase = wrapAngle(program.global_phase);
  const operations = [
    ...(phase ? [`cirq.global_phase_operation(np.exp(1j * (${formatAngle(phase)})))`] : []),
    ...(idle.length > 0 ? [`${nothing}.on_each(${idle.map((index) => `q[${index}]`).join(', ')})`] : []),
    ...gates,
  ];
  const readings = measurements.map(
    ({ qubit, bit }) => `cirq.measure(q[${qubit}], key=${quoted(locate(classical, bit).join('_'))})`,
  );
  const listed = (items: string[]): string[] => items.map((item) => `    ${item},`);
  return paragraphs(
    ['from math import pi'],
    ['import cirq', 'import numpy as np'],
    gates.some((gate) => gate.startsWith('u3(')) ? U3_DEFINITION : [],
    ...definitions,
    [
      // Python looks for a declaration of the file's encoding in comments, but only on the first two lines.
      ...(name ? [`# ${quoted(name)}`] : []),
      radix === 2 ? `q = cirq.LineQubit.range(${qudits})` : `q = cirq.LineQid.range(${qudits}, dimension=${radix})`,
      'circuit = cirq.Circuit([',
      ...listed(operations),
      '])',
    ],
    readings.length > 0 ? ['circuit += cirq.Circuit([', ...listed(readings), '])'] : [],
  );
}
