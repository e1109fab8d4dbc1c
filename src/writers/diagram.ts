import type { Program, Register } from '../circuit/circuit.js';
import { wrapAngle } from '../circuit/euler.js';
import { type Figure, gateFigure, measurementFigure, shownAngle } from './diagram-symbols.js';
import { declarationsOf, locate } from './source.js';
import { line, MUTED, shortened, svgDocument, text, textWidth } from './svg.js';

const MARGIN = 16;
const GAP = 10;
const ROW_GAP = 22;
const WIRE_LABEL_SIZE = 12;
/** Columns fold into a new row past this width: a page's, at a readable size. */
const ROW_WIDTH = 960;
/** Past these the drawing stops, and says how much it left out. */
const MAX_GATES = 1500;
const MAX_HEIGHT = 12_000;
const MAX_WIRES = 32;

interface Column {
  figures: Figure[];
  width: number;
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function label(registers: readonly Register[], index: number): string {
  const [name, place] = locate(registers, index);
  return `${shortened(name, 12)}[${place}]`;
}

/** Every qudit, unless they are too many: then those with gates, and as many measured ones as there is room for. */
function wiresOf(program: Program): number[] {
  if (program.qudits <= MAX_WIRES) return Array.from({ length: program.qudits }, (_, qudit) => qudit);
  const measured = declarationsOf(program).measurements.map(({ qubit }) => qubit);
  const used = [...new Set([...program.gates.flatMap((gate) => gate.qudits), ...measured])];
  return used.length > 0 ? used.slice(0, MAX_WIRES).sort((a, b) => a - b) : [0];
}

/** Each figure as far left as the wires that it touches or crosses allow. */
function columnsOf(figures: readonly Figure[], wires: readonly number[]): Column[] {
  const columns: Column[] = [];
  const nextFree = new Array<number>(wires.length).fill(0);
  for (const figure of figures) {
    const places = figure.qudits.map((qudit) => wires.indexOf(qudit));
    const [from, to] = [Math.min(...places), Math.max(...places) + 1];
    const at = Math.max(...nextFree.slice(from, to));
    nextFree.fill(at + 1, from, to);
    columns[at] ??= { figures: [], width: 0 };
    columns[at].figures.push(figure);
    columns[at].width = Math.max(columns[at].width, figure.width);
  }
  return columns;
}

const rowWidth = (row: readonly Column[]): number => row.reduce((sum, { width }) => sum + width + GAP, GAP);

/** As few rows as fit, of about equal width. */
function rowsOf(columns: readonly Column[]): Column[][] {
  const fold = (limit: number): Column[][] => {
    const rows: Column[][] = [[]];
    for (const column of columns) {
      const row = rows[rows.length - 1];
      if (row.length > 0 && rowWidth(row) + column.width + GAP > limit) rows.push([column]);
      else row.push(column);
    }
    return rows;
  };
  const fewest = fold(ROW_WIDTH);
  for (let limit = rowWidth(columns) / fewest.length; limit < ROW_WIDTH; limit += 2 * GAP) {
    const rows = fold(limit);
    if (rows.length === fewest.length) return rows;
  }
  return fewest;
}

/** The gates, then the measurements if every gate is there. */
function layOut(program: Program, wires: readonly number[]): { gates: Set<Figure>; columns: Column[] } {
  const { classical_registers, measurements } = declarationsOf(program);
  const first = program.gates.slice(0, MAX_GATES);
  const hidden = first.findIndex(({ qudits }) => qudits.some((qudit) => !wires.includes(qudit)));
  const gates = (hidden < 0 ? first : first.slice(0, hidden)).map((gate) => gateFigure(program, gate));
  const meters = (gates.length === program.gates.length ? measurements : [])
    .filter(({ qubit }) => wires.includes(qubit))
    .slice(0, MAX_GATES)
    .map(({ qubit, bit }) => measurementFigure(qubit, label(classical_registers, bit)));
  return { gates: new Set(gates), columns: [...columnsOf(gates, wires), ...columnsOf(meters, wires)] };
}

function summary(program: Program, wires: number, gates: number, meters: number): string {
  const noun = ['qubit', 'qutrit'][program.radix - 2] ?? 'qudit';
  const entanglers = program.gates.filter((gate) => gate.qudits.length > 1);
  const kind = entanglers.every((gate) => gate.qudits.length === 2) ? 'two' : 'multi';
  const phase = wrapAngle(program.global_phase ?? 0);
  const left: [number, string][] = [
    [program.qudits - wires, noun],
    [program.gates.length - gates, 'later gate'],
    [declarationsOf(program).measurements.length - meters, 'measurement'],
  ];
  const missing = left.filter(([count]) => count > 0).map(([count, what]) => counted(count, what));
  return [
    counted(program.qudits, noun),
    counted(entanglers.length, `${kind}-${noun} gate`),
    `${counted(program.gates.length, 'gate')} in all`,
    ...(phase ? [`global phase ${shownAngle(phase)}`] : []),
    ...(missing.length > 0 ? [`not shown: ${missing.join(', ')}`] : []),
  ].join(' · ');
}

/** A drawing of the circuit, folded into rows. Its size is bounded whatever the circuit's. */
export function diagramSvg(program: Program, name?: string): string {
  const wires = wiresOf(program);
  const { gates, columns } = layOut(program, wires);
  const labels = wires.map((qudit) => label(declarationsOf(program).quantum_registers, qudit));
  const left = MARGIN + Math.max(...labels.map((wire) => textWidth(wire, WIRE_LABEL_SIZE))) + 6;
  const pitch =
    columns.flatMap((column) => column.figures).reduce((most, { height }) => Math.max(most, height), 26) + GAP;
  const rowHeight = wires.length * pitch + ROW_GAP;
  const allRows = rowsOf(columns);
  const rows = allRows.slice(0, Math.floor(MAX_HEIGHT / rowHeight));
  const right = left + Math.max(120, ...rows.map(rowWidth));
  const title = name ? shortened(name, 80) : undefined;
  const top = MARGIN + (title ? 26 : 0);
  const parts = title ? [text(MARGIN, MARGIN + 8, 15, title, { 'text-anchor': 'start', 'font-weight': 'bold' })] : [];
  const drawn = rows.flat().flatMap((column) => column.figures);
  const gatesDrawn = drawn.filter((figure) => gates.has(figure)).length;
  rows.forEach((row, index) => {
    const heightOf = (qudit: number): number => top + index * rowHeight + (wires.indexOf(qudit) + 0.5) * pitch;
    const goesOn = index < allRows.length - 1 || gatesDrawn < program.gates.length;
    wires.forEach((qudit, i) => {
      const y = heightOf(qudit);
      parts.push(text(left - 6, y, WIRE_LABEL_SIZE, labels[i], { 'text-anchor': 'end' }), line(left, y, right, y));
      if (goesOn) parts.push(line(right + 2, y, right + 14, y, { 'stroke-dasharray': '1.5 2.5' }));
    });
    let x = left + GAP;
    for (const { figures, width } of row) {
      for (const figure of figures) parts.push(figure.draw(x + width / 2, figure.qudits.map(heightOf)).join(''));
      x += width + GAP;
    }
  });
  const footer = summary(program, wires.length, gatesDrawn, drawn.length - gatesDrawn);
  const bottom = top + rows.length * rowHeight - ROW_GAP + 12;
  parts.push(text(MARGIN, bottom, 11, footer, { 'text-anchor': 'start', fill: MUTED }));
  const width = Math.max(right + 12, MARGIN + textWidth(footer, 11), MARGIN + textWidth(title ?? '', 16)) + MARGIN;
  return svgDocument(width, bottom + MARGIN + 4, title ?? 'Quantum circuit', parts);
}
