import type { Circuit, Operation } from '../../circuit/circuit.js';
import { kindOf } from '../../circuit/fences.js';
import { piFraction } from '../numbers.js';
import { recordOf } from '../source.js';
import { BLUE, coordinate, INK, line, MUTED, shortened, tag, text, textWidth, VERMILION } from '../svg.js';

const LABEL_SIZE = 12;
const DETAIL_SIZE = 9;
const DETAIL_LINE = 10;
const MAX_LABEL_LENGTH = 16;
const MAX_PARAMS_SHOWN = 8;
const SINGLE_FILL = '#f3f5f7';
const ENTANGLER_FILL = '#e0eff8';

/** Something on the wires. `draw` gets its middle, and the height of each of its qudits' wires. */
export interface Figure extends Pick<Operation, 'bits' | 'condition'> {
  qudits: number[];
  width: number;
  /** How much room it needs on one wire. */
  height: number;
  draw(x: number, ys: number[]): string[];
}

interface Box {
  label: string;
  details: string[];
  width: number;
  height: number;
}

/** As people write it: `3π/4`, or three figures. */
export function shownAngle(angle: number): string {
  const tiny = Math.abs(angle) < 0.001;
  const decimal = tiny ? angle.toExponential(0) : angle.toFixed(Math.abs(angle) < 0.1 ? 3 : 2);
  return (piFraction(angle)?.replace(/\*?pi/, 'π') ?? decimal).replaceAll('-', '−');
}

function box(label: string, params: readonly number[]): Box {
  const shown = params.slice(0, MAX_PARAMS_SHOWN).map((param) => shortened(shownAngle(param), 10));
  if (params.length > MAX_PARAMS_SHOWN) shown.push('…');
  const details = [0, 3, 6].map((from) => shown.slice(from, from + 3).join(', ')).filter((row) => row !== '');
  const widths = [textWidth(label, LABEL_SIZE), ...details.map((row) => textWidth(row, DETAIL_SIZE))];
  const height = details.length > 0 ? 22 + details.length * DETAIL_LINE : 26;
  return { label, details, width: Math.max(26, Math.max(...widths) + 8), height };
}

function frame(x: number, top: number, width: number, height: number, entangles: boolean): string {
  const paint = entangles ? { fill: ENTANGLER_FILL, stroke: BLUE } : { fill: SINGLE_FILL, stroke: INK };
  return tag('rect', { x: x - width / 2, y: top, width, height, rx: 2, ...paint });
}

function caption({ label, details }: Box, x: number, y: number): string[] {
  const top = y - (details.length * DETAIL_LINE + (details.length > 0 ? 2 : 0)) / 2;
  const rows = details.map((row, i) => text(x, top + 12 + i * DETAIL_LINE, DETAIL_SIZE, row));
  return [text(x, top, LABEL_SIZE, label), ...rows];
}

function drawBox(content: Box, x: number, y: number, entangles: boolean): string[] {
  return [frame(x, y - content.height / 2, content.width, content.height, entangles), ...caption(content, x, y)];
}

const dot = (x: number, y: number): string => tag('circle', { cx: x, cy: y, r: 4, fill: BLUE });
const link = (x1: number, y1: number, x2: number, y2: number): string =>
  line(x1, y1, x2, y2, { stroke: BLUE, 'stroke-width': 1.4 });

function plus(x: number, y: number): string[] {
  const ring = tag('circle', { cx: x, cy: y, r: 9, fill: '#fff', stroke: BLUE, 'stroke-width': 1.4 });
  return [ring, link(x - 9, y, x + 9, y), link(x, y - 9, x, y + 9)];
}

function controlledFigure(qudits: number[], content: Box): Figure {
  const bare = content.label === '⊕' || content.label === '●';
  const target = (x: number, y: number): string[] => {
    if (content.label === '⊕') return plus(x, y);
    return bare ? [dot(x, y)] : drawBox(content, x, y, true);
  };
  return {
    qudits,
    width: bare ? 18 : content.width,
    height: bare ? 18 : content.height,
    draw: (x, [from, to]) => [link(x, from, x, to), dot(x, from), ...target(x, to)],
  };
}

/** One box over all its wires. The numbers inside say which wires it takes, and in what order. */
function spanningFigure(qudits: number[], content: Box): Figure {
  const width = content.width + 12;
  return {
    qudits,
    width,
    height: 26,
    draw(x, ys): string[] {
      const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
      const ports = ys.map((y, i) => text(x - width / 2 + 6, y, DETAIL_SIZE, String(i), { fill: MUTED }));
      return [
        frame(x, top - 13, width, bottom - top + 26, true),
        ...ports,
        ...caption(content, x + 4, (top + bottom) / 2),
      ];
    },
  };
}

function singleFigure(qudits: number[], content: Box, entangles: boolean): Figure {
  return { qudits, width: content.width, height: content.height, draw: (x, [y]) => drawBox(content, x, y, entangles) };
}

function barrierFigure(qudits: number[]): Figure {
  const dashes = { stroke: MUTED, 'stroke-width': 2, 'stroke-dasharray': '4 3' };
  // One path for all its wires: a line for each would make a circuit of barriers megabytes long.
  const path = (x: number, ys: number[]): string =>
    ys.map((y) => `M${coordinate(x)} ${coordinate(y - 16)}v32`).join('');
  return { qudits, width: 6, height: 26, draw: (x, ys) => [tag('path', { d: path(x, ys), ...dashes })] };
}

/** What a diagram calls things, and which wires it has. */
export interface Labels {
  isShown(qudit: number): boolean;
  qudit(index: number): string;
  bit(index: number): string;
}

/** An operation on at least one wire that is shown, without its condition. */
export function operationFigure(circuit: Circuit, operation: Operation, labels: Labels): Figure {
  const { name, params, qudits, bits = [] } = operation;
  const kind = kindOf(circuit, operation);
  const shown = qudits.filter(labels.isShown);
  if (kind === 'barrier') return barrierFigure(shown);
  if (kind === 'measure') return { ...measurementFigure(qudits[0], bits.map(labels.bit).join()), bits };
  const record = recordOf(circuit, operation);
  if (shown.length < qudits.length) {
    // It reaches a wire that is not drawn, so a box on the first that is names them all.
    const content = box(shortened(name, MAX_LABEL_LENGTH), params);
    const wires = shortened(qudits.slice(0, 8).map(labels.qudit).join(', '), 32);
    const width = Math.max(content.width, textWidth(wires, DETAIL_SIZE) + 8);
    const details = [...content.details, wires];
    return singleFigure([shown[0]], { ...content, details, width, height: 22 + details.length * DETAIL_LINE }, true);
  }
  const content = box(kind === 'reset' ? '|0⟩' : (record?.symbol ?? shortened(name, MAX_LABEL_LENGTH)), params);
  if (record?.controlled) return controlledFigure(qudits, content);
  return qudits.length > 1 ? spanningFigure(qudits, content) : singleFigure(qudits, content, false);
}

/** The figure with a line of text below it. */
export function captioned(figure: Figure, words: string): Figure {
  const below = Math.max(figure.height, 26) / 2 + DETAIL_LINE / 2 + 2;
  return {
    ...figure,
    width: Math.max(figure.width, textWidth(words, DETAIL_SIZE)),
    height: 2 * below + 2,
    draw: (x, ys) => [...figure.draw(x, ys), text(x, Math.max(...ys) + below, DETAIL_SIZE, words, { fill: VERMILION })],
  };
}

/** A meter, and the bit that it writes. */
export function measurementFigure(qubit: number, bit: string): Figure {
  const width = 38 + textWidth(bit, DETAIL_SIZE + 1);
  return {
    qudits: [qubit],
    width,
    height: 26,
    draw(middle, [y]): string[] {
      const x = middle - width / 2 + 15;
      const arc = `M${coordinate(x - 9)} ${coordinate(y + 6)}a9 9 0 0 1 18 0`;
      return [
        frame(middle, y - 13, width, 26, false),
        tag('path', { d: arc, fill: 'none', stroke: INK }),
        line(x, y + 6, x + 7, y - 8),
        text(x + 15, y, DETAIL_SIZE + 1, bit, { 'text-anchor': 'start' }),
      ];
    },
  };
}
