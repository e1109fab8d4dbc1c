import type { Operation } from '../circuit/circuit.js';
import { wrapAngle } from '../circuit/euler.js';
import { operationMatrix } from '../circuit/evaluate.js';
import { gateNames } from '../circuit/gates/table.js';
import { Names, quoted } from './names.js';
import { formatReal, formatRows } from './numbers.js';
import { layoutComment, matrixKey, paragraphs, recordOf, requireRadix, type Source, spaced } from './source.js';

/** Pseudo-code, in which QUTRIT and CNOT read as they do in qsearch's. */
export function writeQutrit({ program, name, extraGates }: Source): string {
  requireRadix(program, 3, 'qutrit');
  const names = new Names([...gateNames(3).map((gate) => gate.toLowerCase()), 'define']);
  const definitions = new Map<string, { name: string; lines: string[] }>();
  const define = (operation: Operation): string => {
    const known = definitions.get(matrixKey(operation));
    if (known) return known.name;
    const name = names.claim(operation.name);
    const rows = formatRows(operationMatrix(program, operation, extraGates), 'i').map((row) => `    ${row}`);
    definitions.set(matrixKey(operation), { name, lines: [`define ${name}:`, ...rows] });
    return name;
  };
  const statements = program.gates.map((operation) => {
    const { params, qudits } = operation;
    const record = recordOf(program, operation);
    const places = record?.controlled ? `control: ${qudits[0]} target: ${qudits[1]}` : `index: ${qudits.join(', ')}`;
    if (!record) return `${define(operation)} ${places}`;
    return `${record.name.toLowerCase()}${params.length > 0 ? `(${params.map(formatReal).join(', ')})` : ''} ${places}`;
  });
  const phase = wrapAngle(program.global_phase);
  return paragraphs(
    [
      ...(name ? [`# ${quoted(name)}`] : []),
      `# qudits: ${program.qudits}`,
      ...(phase ? [`# global phase: ${formatReal(phase)}`] : []),
      ...layoutComment(program, '#'),
    ],
    spaced([...definitions.values()].map(({ lines }) => lines)),
    statements,
  );
}
