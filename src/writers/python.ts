import type { Circuit, Operation } from '../circuit/circuit.js';
import { operationMatrix } from '../circuit/evaluate.js';
import { kindOf, type OperationKind } from '../circuit/fences.js';
import type { GateRecord } from '../circuit/gates/record.js';
import { Names, quoted } from './names.js';
import { formatAngle, formatRows } from './numbers.js';
import { definedName, matrixKey, recordOf, type Source } from './source.js';
import { spell } from './template.js';

/** Where Qiskit and Cirq differ in defining and applying a gate that they have no spelling of. */
export interface Toolkit {
  language: 'qiskit' | 'cirq';
  /** The lines of a function's body, from the expressions of its gates. */
  body(gates: string[]): string[];
  /** A gate from its matrix and label, both in Python. */
  constant(matrix: string, label: string, qudits: number): string;
  apply(constant: string, qudits: string[]): string;
}

/** What is written in the place of an operation that is no gate. Its parameters and qudits are in Python. */
export type FenceWriter = (
  kind: Exclude<OperationKind, 'gate'>,
  operation: Operation,
  params: string[],
  qudits: string[],
) => string;

/** A circuit's operations as one Python expression each, without their conditions, and the definitions that these need. */
export function pythonGates(
  { program, extraGates }: Source,
  toolkit: Toolkit,
  qudit: (index: number) => string,
  fence: FenceWriter,
): { definitions: string[][]; gates: string[] } {
  const definitions: string[][] = [];
  const defined = new Map<string, string>();
  // With this prefix no name can be a keyword, or hide anything that the file uses.
  const names = new Names([]);
  const constantName = (wish: string): string => names.claim(`gate_${wish.toLowerCase()}`);
  const once = (key: string, define: () => [name: string, lines: string[]]): string => {
    const known = defined.get(key);
    if (known) return known;
    const [name, lines] = define();
    definitions.push(lines);
    defined.set(key, name);
    return name;
  };
  const defineFunction = (record: GateRecord): [string, string[]] => {
    const qubits = Array.from({ length: record.qudits }, (_, i) => `q${i}`);
    const steps = (record.steps ?? []).map(([name, qudits, ...params]) => {
      const texts = params.map((param) => (typeof param === 'number' ? formatAngle(param) : param));
      const on = qudits.map((index) => qubits[index]);
      return expression({ ...program, custom_gates: [] }, { name, params: [], qudits }, texts, on);
    });
    const name = definedName(record);
    const head = `def ${name}(${[...record.parameterNames, ...qubits].join(', ')}):`;
    return [name, [head, ...toolkit.body(steps).map((line) => `    ${line}`)]];
  };
  const defineConstant = (operation: Operation): [string, string[]] => {
    const rows = formatRows(operationMatrix(program, operation, extraGates), 'j').map((row) => `    [${row}],`);
    const matrix = ['np.array([', ...rows, '])'].join('\n');
    const name = constantName(operation.name);
    return [name, [`${name} = ${toolkit.constant(matrix, quoted(operation.name), operation.qudits.length)}`]];
  };
  const expression = (circuit: Circuit, operation: Operation, params: string[], qudits: string[]): string => {
    const record = recordOf(circuit, operation);
    const spelling = record?.spelling[toolkit.language];
    if (spelling) return spell(spelling, [...params, ...qudits]);
    // A constant two-qubit gate goes by its matrix, so that it stays one gate in the toolkit too.
    if (record?.steps && (record.parameters > 0 || record.name === 'IDENTITY')) {
      return `${once(definedName(record), () => defineFunction(record))}(${[...params, ...qudits].join(', ')})`;
    }
    const constant = once(matrixKey(operation), () => defineConstant(operation));
    return toolkit.apply(constant, qudits);
  };
  const gates = program.gates.map((gate) => {
    const kind = kindOf(program, gate, extraGates);
    const [params, qudits] = [gate.params.map(formatAngle), gate.qudits.map(qudit)];
    return kind === 'gate' ? expression(program, gate, params, qudits) : fence(kind, gate, params, qudits);
  });
  return { definitions, gates };
}
