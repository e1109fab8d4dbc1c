import { impossible } from '../base/input-error.js';
import type { Circuit, Declarations, Operation, Program, Register } from '../circuit/circuit.js';
import type { Gate } from '../circuit/gates/gate.js';
import type { DefinitionLine, GateRecord } from '../circuit/gates/record.js';
import { builtInGate } from '../circuit/gates/table.js';
import { type Names, quoted } from './names.js';

/** What an assembler writes from. `name` is the caller's own text. */
export interface Source {
  program: Program;
  name?: string;
  extraGates?: ReadonlyMap<string, Gate>;
}

/** The table's record of an operation's gate; none for a custom or plug-in gate. */
export function recordOf(circuit: Circuit, { name, qudits }: Operation): GateRecord | undefined {
  if (circuit.custom_gates?.some((gate) => gate.name === name)) return undefined;
  return builtInGate(name, circuit.radix, qudits.length);
}

/** The steps of a record, with the parameters and on the qudits of one use of it. */
export function stepOperations(steps: readonly DefinitionLine[], record: GateRecord, use: Operation): Operation[] {
  return steps.map(([name, qudits, ...params]) => ({
    name,
    params: params.map((param) =>
      typeof param === 'number' ? param : use.params[record.parameterNames.indexOf(param)],
    ),
    qudits: qudits.map((qudit) => use.qudits[qudit]),
  }));
}

/** The name under which a file defines a built-in gate. */
export function definedName(record: GateRecord): string {
  return record.definedAs ?? record.name.toLowerCase();
}

/** Equal for operations that have one matrix, so that a file defines it once. */
export function matrixKey({ name, params, qudits }: Operation): string {
  return JSON.stringify([name, params, qudits.length]);
}

/** Refuses a circuit whose gates have a radix that the language lacks. */
export function requireRadix({ gates, radix }: Circuit, wanted: number, language: string): void {
  if (radix === wanted || gates.length === 0) return;
  const others = radix === 2 ? 'any of the other languages' : 'cirq, qutrit or a dictionary';
  throw impossible(
    'gate_not_expressible',
    `${language} cannot express gate ${quoted(gates[0].name)}: it has radix ${radix}, not ${wanted}. Use ${others}.`,
  );
}

/** What the input declared, or else one register `q`. */
export function declarationsOf({ declarations, qudits }: Program): Declarations {
  return (
    declarations ?? { quantum_registers: [{ name: 'q', size: qudits }], classical_registers: [], measurements: [] }
  );
}

/** The same with the registers under names that the file can use. */
export function renamedDeclarations(program: Program, names: Names): Declarations {
  const { quantum_registers, classical_registers, measurements } = declarationsOf(program);
  const registers = [...quantum_registers, ...classical_registers];
  const renamed = names.claimAll(registers.map(({ name }) => name)).map((name, i) => ({ ...registers[i], name }));
  return {
    quantum_registers: renamed.slice(0, quantum_registers.length),
    classical_registers: renamed.slice(quantum_registers.length),
    measurements,
  };
}

/** The register and place of a qubit or bit that is numbered through all of them. */
export function locate(registers: readonly Register[], index: number): [name: string, place: number] {
  let place = index;
  for (const { name, size } of registers) {
    if (place < size) return [name, place];
    place -= size;
  }
  const message = `The registers hold ${index - place} qubits or bits, but number ${index} is used. Declare more.`;
  throw impossible('invalid_circuit', message);
}

export function element(registers: readonly Register[], index: number): string {
  const [name, place] = locate(registers, index);
  return `${name}[${place}]`;
}

/** The paragraphs that have lines, with a blank line between them. */
export function paragraphs(...blocks: readonly string[][]): string {
  const written = blocks.filter((lines) => lines.length > 0).map((lines) => `${lines.join('\n')}\n`);
  return written.join('\n');
}
