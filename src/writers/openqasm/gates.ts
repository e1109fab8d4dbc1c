import type { Circuit, Operation } from '../../circuit/circuit.js';
import { u3Angles, wrapAngle } from '../../circuit/euler.js';
import { operationMatrix } from '../../circuit/evaluate.js';
import type { DefinitionLine, GateRecord } from '../../circuit/gates/record.js';
import { applyGate } from '../../linalg/apply.js';
import { identity, type Matrix, phaseBetween } from '../../linalg/matrix.js';
import { type Names, quoted } from '../names.js';
import { formatAngle } from '../numbers.js';
import { definedName, matrixKey, recordOf, type Source } from '../source.js';
import { spell } from '../template.js';
import { elementaryGates } from './elementary.js';

export type OpenqasmDialect = 'ibmopenqasm' | 'openqasm' | 'openqasm3';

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
export class GateWriter {
  readonly definitions: string[] = [];
  private readonly defined = new Map<string, { name: string; phase: number }>();
  private readonly source: Source;
  private readonly dialect: OpenqasmDialect;
  private readonly names: Names;
  private readonly keptNames: ReadonlySet<string>;

  /** `keptNames` are those of the opaque gates that need no other. `names` hands out none of them. */
  constructor(source: Source, dialect: OpenqasmDialect, names: Names, keptNames: ReadonlySet<string>) {
    this.source = source;
    this.dialect = dialect;
    this.names = names;
    this.keptNames = keptNames;
  }

  statement(circuit: Circuit, operation: Operation, qubits: string[]): Statement {
    if (operation.opaque) {
      const { name } = this.once(`opaque ${operation.name}`, () => ({ name: this.declare(operation), phase: 0 }));
      return { text: `${name}${parenthesised(operation.params.map(formatAngle))} ${qubits.join(', ')};`, phase: 0 };
    }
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
    const wish = definedName(record);
    const name = this.keptNames.has(wish) ? this.names.claim(wish) : wish;
    return { name, phase: this.define(`${name}${parenthesised(record.parameterNames)}`, record.qudits, body, 0) };
  }

  private defineByMatrix(wish: string, matrix: Matrix): { name: string; phase: number } {
    const gates = elementaryGates(wish, matrix);
    const product = identity(matrix.rows);
    for (const gate of gates) applyGate(product, operationMatrix(BUILT_IN, gate), gate.qudits, 2);
    const body = gates.map((gate) => this.statement(BUILT_IN, gate, gate.qudits.map(formalQubit)));
    const name = this.claim(wish);
    return { name, phase: this.define(name, Math.log2(matrix.rows), body, phaseBetween(matrix, product)) };
  }

  private claim(wish: string): string {
    const name = this.names.claim(wish);
    if (name !== wish) this.definitions.push(`// ${quoted(wish)}`);
    return name;
  }

  private declare({ name: wish, params, qudits }: Operation): string {
    const name = this.keptNames.has(wish) ? wish : this.claim(wish);
    this.definitions.push(
      `opaque ${name}${parenthesised(params.map((_, i) => `p${i}`))} ${formalQubits(qudits.length)};`,
    );
    return name;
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
