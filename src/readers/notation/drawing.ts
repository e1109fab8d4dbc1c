import type { Reading } from '../reading.js';
import { MAX_NUMBERS, malformed, quote, targetTooLarge } from '../refusals.js';
import { readRows } from '../rows.js';

/** Lines of one length. */
type Box = string[];

/** A drawn formula as one line, and the row on which it stands. */
interface Formula {
  text: string;
  baseline: number;
}

const MAX_WIDTH = 50_000;
const MAX_AREA = 16_000_000;
const MAX_FORMULA_AREA = 100_000;
const MAX_DEPTH = 10;
const OPENING = /^(?:⎛⎜*⎝|\/\|*\\)$/;
const CLOSING = /^(?:⎞⎟*⎠|\\\|*\/)$/;
/** Between the rows of a matrix in ASCII lies a line with only its brackets. */
const ASCII_SPACER = /^ {0,80}\[ +(?:\]|>) *$/m;

function boxOf(lines: readonly string[], place: string): Box {
  const width = lines.reduce((widest, { length }) => Math.max(widest, length), 0);
  if (width > MAX_WIDTH || width * lines.length > MAX_AREA) {
    throw targetTooLarge(`${place} is a drawing of ${lines.length} lines of ${width} characters`);
  }
  return lines.map((line) => line.padEnd(width));
}

function crop(box: Box, left: number, right: number, top: number = 0, bottom: number = box.length): Box {
  return box.slice(top, bottom).map((line) => line.slice(left, right));
}

function strip(box: Box, x: number): string {
  return box.map((line) => line[x]).join('');
}

/** The longest rule that starts in a column and has something both above and below it. */
function findFraction(box: Box, x: number): { row: number; end: number } | undefined {
  let best: { row: number; end: number } | undefined;
  for (let row = 1; row < box.length - 1; row++) {
    let end = x;
    while (box[row][end] === '─' || box[row][end] === '-') end++;
    const isBetween = [row - 1, row + 1].every((other) => box[other].slice(x, end).trim() !== '');
    if (isBetween && end > (best?.end ?? x)) best = { row, end };
  }
  return best;
}

class FormulaReader {
  private readonly place: () => string;

  constructor(place: () => string) {
    this.place = place;
  }

  /** Reads from left to right. The first piece sets the baseline, and what floats above it is an exponent. */
  read(box: Box, depth: number = 0): Formula {
    const width = box[0]?.length ?? 0;
    if (depth > MAX_DEPTH || width * box.length > MAX_FORMULA_AREA) throw this.refusal();
    let text = '';
    let baseline: number | undefined;
    for (let x = 0; x < width; ) {
      if (strip(box, x).trim() === '') {
        text += ' ';
        x++;
        continue;
      }
      const piece = this.piece(box, x, depth + 1);
      baseline ??= piece.baseline;
      if (piece.baseline === baseline) {
        text += piece.text;
        x = piece.end;
        continue;
      }
      let end = x;
      while (end < width && box[baseline][end] === ' ') end++;
      if (end === x || crop(box, x, end, baseline).join('').trim() !== '') throw this.refusal();
      text += `^(${this.read(crop(box, x, end, 0, baseline), depth + 1).text})`;
      x = end;
    }
    if (baseline === undefined) throw this.refusal();
    return { text: text.trim(), baseline };
  }

  private piece(box: Box, x: number, depth: number): Formula & { end: number } {
    const column = strip(box, x);
    const [top, marks] = [column.search(/\S/), column.trim()];
    const fraction = findFraction(box, x);
    if (fraction) {
      const { row, end } = fraction;
      const [above, below] = [crop(box, x, end, 0, row), crop(box, x, end, row + 1)].map((part) =>
        this.read(part, depth),
      );
      return { text: `((${above.text})/(${below.text}))`, baseline: row, end };
    }
    if (OPENING.test(marks)) {
      let end = x + 1;
      for (let open = 1; open > 0; end++) {
        if (end >= box[0].length) throw this.refusal();
        const next = strip(box, end).trim();
        open += Number(OPENING.test(next)) - Number(CLOSING.test(next));
      }
      const inner = this.read(crop(box, x + 1, end - 1), depth);
      return { text: `(${inner.text})`, baseline: inner.baseline, end };
    }
    const foot = box.findIndex((line) => line.startsWith('╲╱', x) || line.startsWith('\\/', x));
    if (foot > 0) return this.root(box, x, foot, depth);
    if (marks.length > 1) throw this.refusal();
    return { text: marks, baseline: top, end: x + 1 };
  }

  /** A root's stroke climbs from its foot to the rule above the radicand. Its degree stands over the foot. */
  private root(box: Box, x: number, foot: number, depth: number): Formula & { end: number } {
    let [row, left] = [foot, x + 1];
    for (; row > 0 && (box[row][left] === '╱' || box[row][left] === '/'); row--) left++;
    let end = left;
    while (box[row][end] === '_') end++;
    const degree = box[foot - 1].slice(x, x + 2).trim();
    if (!/^\d*$/.test(degree)) throw this.refusal();
    const inner = this.read(crop(box, left, end, row + 1), depth);
    return { text: `((${inner.text})^(1/${degree || 2}))`, baseline: row + 1 + inner.baseline, end };
  }

  private refusal(): Error {
    return malformed('invalid_entry', `${this.place()} is a drawing that cannot be read. Send what print(m) gives.`);
  }
}

/** The stretches of `true`, where at least `gap` places lie between two. */
function runsOf(isFilled: readonly boolean[], gap: number): [start: number, end: number][] {
  const runs: [number, number][] = [];
  isFilled.forEach((filled, at) => {
    const last = runs.at(-1);
    if (filled && last && at - last[1] < gap) last[1] = at + 1;
    else if (filled) runs.push([at, at + 1]);
  });
  return runs;
}

/** A drawing too wide for its terminal goes on below, after a blank line, with or without marks at the cuts. */
function joinPieces(lines: readonly string[], height: number, place: string): { box: Box; rest: string } {
  const pieces: Box[] = [];
  let at = 0;
  for (let isOpen = true; isOpen && at < lines.length; at += height + 1) {
    const piece = Array.from({ length: height }, (_, i) => lines[at + i] ?? '');
    isOpen = !/[⎤\]]/.test(piece[0]);
    pieces.push(
      boxOf(
        piece.map((line) => line.replace(/^[↪>] ?| [↪>] *$/g, '')),
        place,
      ),
    );
  }
  const joined = Array.from({ length: height }, (_, i) => pieces.map((piece) => piece[i]).join(''));
  return { box: boxOf(joined, place), rest: lines.slice(at - 1).join('\n') };
}

/** A matrix as SymPy's `pprint` draws it, in Unicode or ASCII; nothing for any other text. */
export function readDrawnMatrix(text: string, place: string): Reading | undefined {
  const isUnicode = text.includes('⎡');
  if (!isUnicode && !ASCII_SPACER.test(text)) return undefined;
  const all = text.split('\n');
  const start = all.findIndex((line) => (isUnicode ? line.includes('⎡') : /^ *\[/.test(line)));
  const lines = all.slice(start);
  const left = lines[0].search(/[⎡[]/);
  const height = [...lines, ''].findIndex((line) => !/[⎡⎢⎣[]/.test(line[left] ?? ''));
  const { box, rest } = joinPieces(lines, height, place);
  const right = box[0].search(/[⎤\]]/);
  if (right < 0 || !/^(?:⎤⎥*⎦|\]+)$/.test(strip(box, right)) || !/^(?:⎡⎢*⎣|\[+)$/.test(strip(box, left))) {
    throw malformed(
      'ragged_rows',
      `${place}, line ${start + 1}: the brackets of this matrix do not line up. Paste it whole.`,
    );
  }
  const before = crop(box, 0, left)
    .join('')
    .trim()
    .replace(/^\p{L}[\p{L}\p{N}_]* ?=$/u, '');
  const beside = `${before} ${crop(box, right + 1, Infinity)
    .join('')
    .trim()} ${rest}`.trim();
  if (beside !== '') {
    throw malformed(
      'invalid_entry',
      `${place}: ${quote(beside)} stands beside the matrix. Send one matrix, worked out.`,
    );
  }
  const inner = crop(box, left + 1, right);
  const rows = runsOf(
    inner.map((line) => line.trim() !== ''),
    1,
  );
  const cols = runsOf(
    Array.from(inner[0], (_, x) => inner.some((line) => line[x] !== ' ')),
    2,
  );
  if (rows.length * cols.length > MAX_NUMBERS) throw targetTooLarge(`${place} is ${rows.length} × ${cols.length}`);
  const cells = rows.map(([top, bottom], i) =>
    cols.map(
      ([from, to], j) => new FormulaReader(() => `${place}[${i}][${j}]`).read(crop(inner, from, to, top, bottom)).text,
    ),
  );
  return { ...readRows(cells, place), isComplex: true };
}

/** SymPy's drawing of a sum of kets with fractions or powers, as one line. Any other text comes back as it is. */
export function flattenDrawnKets(text: string, place: string): string {
  if (!text.includes('❘') || !/[─ℯ╱]/.test(text)) return text;
  return new FormulaReader(() => place).read(boxOf(text.split('\n'), place)).text;
}
