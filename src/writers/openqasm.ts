import type { Circuit, Operation } from '../circuit/circuit.js';
import { u3Angles, wrapAngle } from '../circuit/euler.js';
import { operationMatrix } from '../circuit/evaluate.js';
import type { DefinitionLine, GateRecord } from '../circuit/gates/record.js';
import { applyGate } from '../linalg/apply.js';
import { identity, type Matrix, phaseBetween } from '../linalg/matrix.js';
import { elementaryGates } from './elementary.js';
import { Names, quoted } from './names.js';
import { formatAngle } from './numbers.js';
import { OPENQASM2_WORDS, OPENQASM3_WORDS } from './openqasm-words.js';
import {
  definedName,
  element,
  matrixKey,
  paragraphs,
  recordOf,
  renamedDeclarations,
  requireRadix,
  type Source,
} from './source.js';
import { spell } from './template.js';

export type OpenqasmDialect = 'ibmopenqasm' | 'openqasm' | 'openqasm3';

const HEADERS: Record<OpenqasmDialect, string[]> = {
  ibmopenqasm: ['OPENQASM 2.0;', 'include "qelib1.inc";'],
  openqasm: ['OPENQASM 2.0;'],
  openqasm3: ['OPENQASM 3.0;', 'include "stdgates.inc";'],
};

const PRIMITIVES: ReadonlyMap<string, string> = new Map([
  ['U3', 'U({}, {}, {}) {}'],
  ['CNOT', 'CX {}, {}'],
]);

/** One statement. The gate that it stands for is e^{i·phase} times what it says. */
interface Statement {
  text: string;
  phase: number;
}

const formalQubit = (index: number): string => `q${index}`;
const formalQubits = (count: number): string => Array.from({ length: count }, (_, i) => formalQubit(i)).join(', ');
const parenthesised = (params: readonly string[]): string => (params.length > 0 ? `(${params.join(', ')})` : '');
const sumOfPhases = (statements: readonly Statement[]): number =>
  statements.reduce((sum, { phase }) => wrapAngle(sum + phase), 0);

/** Writes gates as statements, and collects the definitions that these need. */
class GateWriter {
  readonly definitions: string[] = [];
  private readonly defined = new Map<string, { name: string; phase: number }>();
  private readonly source: Source;
  private readonly dialect: OpenqasmDialect;
  private readonly names: Names;

  constructor(source: Source, dialect: OpenqasmDialect, names: Names) {
    this.source = source;
    this.dialect = dialect;
    this.names = names;
  }

  statement(circuit: Circuit, operation: Operation, qubits: string[]): Statement {
    const record = recordOf(circuit, operation);
    const matrix = (): Matrix => operationMatrix(circuit, operation, this.source.extraGates);
    if (this.dialect === 'openqasm' && qubits.length === 1 && record?.name !== 'U3') {
      const u3 = { name: 'U3', params: u3Angles(matrix()), qudits: [0] };
      const { text } = this.statement(BUILT_IN, u3, qubits);
      return { text, phase: phaseBetween(matrix(), operationMatrix(BUILT_IN, u3)) };
    }
    if (record) return this.builtIn(record, operation.params.map(formatAngle), qubits);
    const { name, phase } = this.once(matrixKey(operation), () => this.defineByMatrix(operation.name, matrix()));
    return { text: `${name} ${qubits.join(', ')};`, phase };
  }

  private builtIn(record: GateRecord, params: string[], qubits: string[]): Statement {
    const spelling = this.dialect === 'openqasm' ? PRIMITIVES.get(record.name) : record.spelling[this.dialect];
    if (spelling) return { text: `${spell(spelling, [...params, ...qubits])};`, phase: 0 };
    const { name, phase } = this.once(definedName(record), () => this.defineBySteps(record));
    return { text: `${name}${parenthesised(params)} ${qubits.join(', ')};`, phase };
  }

  private once(key: string, define: () => { name: string; phase: number }): { name: string; phase: number } {
    const known = this.defined.get(key) ?? define();
    this.defined.set(key, known);
    return known;
  }

  private step([name, qudits, ...params]: DefinitionLine): Statement {
    const operation = { name, params: params.map(Number), qudits };
    const record = recordOf(BUILT_IN, operation);
    if (!record || operation.params.every(Number.isFinite)) {
      return this.statement(BUILT_IN, operation, qudits.map(formalQubit));
    }
    return this.builtIn(record, params.map(String), qudits.map(formalQubit));
  }

  private defineBySteps(record: GateRecord): { name: string; phase: number } {
    const body = (record.steps ?? []).map((step) => this.step(step));
    const name = definedName(record);
    return { name, phase: this.define(`${name}${parenthesised(record.parameterNames)}`, record.qudits, body, 0) };
  }

  private defineByMatrix(wish: string, matrix: Matrix): { name: string; phase: number } {
    const gates = elementaryGates(wish, matrix);
    const product = identity(matrix.rows);
    for (const gate of gates) applyGate(product, operationMatrix(BUILT_IN, gate), gate.qudits, 2);
    const body = gates.map((gate) => this.statement(BUILT_IN, gate, gate.qudits.map(formalQubit)));
    const name = this.names.claim(wish);
    if (name !== wish) this.definitions.push(`// ${quoted(wish)}`);
    return { name, phase: this.define(name, Math.log2(matrix.rows), body, phaseBetween(matrix, product)) };
  }

  /** Returns the phase that the definition lacks: none in OpenQASM 3, which can say it. */
  private define(head: string, qubits: number, body: Statement[], bodyPhase: number): number {
    const phase = wrapAngle(bodyPhase + sumOfPhases(body));
    const says = this.dialect === 'openqasm3';
    const lines = [...(says && phase ? [`gphase(${formatAngle(phase)});`] : []), ...body.map(({ text }) => text)];
    this.definitions.push(
      [`gate ${head} ${formalQubits(qubits)} {`, ...lines.map((line) => `  ${line}`), '}'].join('\n'),
    );
    return says ? 0 : phase;
  }
}

/** A circuit without custom gates, so that names mean the table's qubit gates. */
const BUILT_IN: Circuit = { qudits: 1, radix: 2, gates: [] };

export function writeOpenqasm(source: Source, dialect: OpenqasmDialect): string {
  const { program, name } = source;
  requireRadix(program, 2, dialect);
  const modern = dialect === 'openqasm3';
  const names = modern ? new Names(OPENQASM3_WORDS, /^[A-Za-z_]/) : new Names(OPENQASM2_WORDS, /^[a-z]/);
  const {
    quantum_registers: quantum,
    classical_registers: classical,
    measurements,
  } = renamedDeclarations(program, names);
  const writer = new GateWriter(source, dialect, names);
  const statements = program.gates.map((gate) => {
    const qubits = gate.qudits.map((qubit) => element(quantum, qubit));
    return writer.statement(program, gate, qubits);
  });
  const phase = wrapAngle(program.global_phase + sumOfPhases(statements));
  return paragraphs(
    [
      ...HEADERS[dialect],
      ...(name ? [`// ${quoted(name)}`] : []),
      ...(phase && !modern ? [`// global phase: ${formatAngle(phase)}`] : []),
    ],
    writer.definitions,
    [
      ...quantum.map(({ name, size }) => (modern ? `qubit[${size}] ${name};` : `qreg ${name}[${size}];`)),
      ...classical.map(({ name, size }) => (modern ? `bit[${size}] ${name};` : `creg ${name}[${size}];`)),
    ],
    [...(phase && modern ? [`gphase(${formatAngle(phase)});`] : []), ...statements.map(({ text }) => text)],
    measurements.map(({ qubit, bit }) => {
      const [from, to] = [element(quantum, qubit), element(classical, bit)];
      return modern ? `${to} = measure ${from};` : `measure ${from} -> ${to};`;
    }),
  );
}
