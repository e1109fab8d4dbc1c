import { seededRandom } from '../../src/base/random.js';
import type { Condition, Operation, Program } from '../../src/circuit/circuit.js';
import { op, program } from './programs.js';

export const measure = (qubit: number, ...bits: number[]): Operation => ({ ...op('MEASURE', [qubit]), bits });
export const opaque = (name: string, qubits: number[], ...params: number[]): Operation => ({
  ...op(name, qubits, ...params),
  opaque: true,
});
export const when = (bits: number[], values: number[], operation: Operation, negated = false): Operation => ({
  ...operation,
  condition: { bits, values, ...(negated && { negated }) },
});

const register = (name: string, size: number) => ({ name, size });

/** Four qubits in two registers. Bits 0 to 5 are `one`, `two` and `three`; the final measurements fill `out`. */
export function fenced(gates: Operation[], rest: Partial<Program> = {}): Program {
  const declarations = {
    quantum_registers: [register('data', 1), register('anc', 3)],
    classical_registers: [register('one', 1), register('two', 2), register('three', 3), register('out', 4)],
    measurements: [0, 1, 2, 3].map((qubit) => ({ qubit, bit: 9 - qubit })),
  };
  return program(4, gates, { declarations, ...rest });
}

export const EVERY_FENCE = fenced([
  measure(1, 2),
  op('RESET', [1]),
  op('BARRIER', [3, 0]),
  when([2, 1], [1, 0], op('CNOT', [2, 0])),
  measure(2),
  opaque('pulse', [3, 1], 0.5),
]);

const WHOLE_REGISTERS = [[0], [2, 1], [3, 4, 5], [5, 3, 4]];
const OTHER_BITS = [[1], [5], [0, 1], [5, 3], [4, 0, 2], [1, 2, 3, 4, 5]];

/** A program that only ever holds basis states, so that one shot tells whether a text means the same. */
export function classicalProgram(
  seed: number,
  { anyCondition = true, conditionalMeasurements = true, discards = true },
) {
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random() * count);
  const condition = (): Condition => {
    const choices = anyCondition ? [...WHOLE_REGISTERS, ...OTHER_BITS] : WHOLE_REGISTERS;
    const bits = choices[below(choices.length)];
    return { bits, values: bits.map(() => below(2)), negated: (anyCondition || bits.length === 1) && random() < 0.4 };
  };
  const gates = Array.from({ length: 60 }, () => {
    const qubit = below(4);
    const pair = [qubit, (qubit + 1 + below(3)) % 4];
    const choices = [
      ...[op('RX', [qubit], Math.PI), op('RY', [qubit], Math.PI), op('CNOT', pair), op('ISWAP', pair)],
      ...[op('RESET', [qubit]), op('BARRIER', pair), measure(qubit, below(6)), measure(qubit, below(6))],
      ...(discards ? [measure(qubit)] : []),
    ];
    const operation = choices[below(choices.length)];
    const isConditional = random() < 0.5 && (conditionalMeasurements || !operation.bits);
    return isConditional ? { ...operation, condition: condition() } : operation;
  });
  return fenced(gates);
}

/** The bits that such a program leaves set, as `register[place]`. */
export function bitsSetBy({ gates, qudits, declarations }: Program) {
  const names = declarations.classical_registers.flatMap(({ name, size }) =>
    Array.from({ length: size }, (_, i) => `${name}[${i}]`),
  );
  const [qubits, memory] = [new Array(qudits).fill(0), names.map(() => 0)];
  const finals = declarations.measurements.map(({ qubit, bit }) => measure(qubit, bit));
  for (const {
    name,
    qudits: [a, b],
    bits = [],
    condition,
  } of [...gates, ...finals]) {
    if (condition && condition.bits.every((bit, i) => memory[bit] === condition.values[i]) === !!condition.negated)
      continue;
    if (name === 'RX' || name === 'RY') qubits[a] ^= 1;
    if (name === 'CNOT') qubits[b] ^= qubits[a];
    if (name === 'ISWAP') [qubits[a], qubits[b]] = [qubits[b], qubits[a]];
    if (name === 'RESET') qubits[a] = 0;
    for (const bit of bits) memory[bit] = qubits[a];
  }
  return names.filter((_, bit) => memory[bit]).sort();
}
