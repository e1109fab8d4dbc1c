import { malformed, quote } from '../refusals.js';
import { lineAt } from './scanner.js';

/** pandas pads the exponent of an imaginary part, as in `1.0e+00+0.0e+     00j`. */
const PADDED_EXPONENT = /(?<=\de[+-]) {1,80}(?=\d{2,3}j)/g;
const R_VECTOR_LINE = /^ {0,8}\[(\d+)\] +(?=\S)/gm;
const MAX_LINES = 20_000;

function wordsOf(line: string): string[] {
  return line.trim().replace(/ +\\$/, '').split(/ +/, 2000);
}

/**
 * Sets side by side the blocks into which pandas and R cut a wide table with names. Each block has an indented
 * heading, and repeats the labels of the rows. The joined rows stay on the lines of the first block.
 */
function joinNamedBlocks(text: string, place: string): string {
  const lines = text.split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES) return text;
  const indents = lines.map((line) => line.search(/\S/));
  const heads = [...lines.keys()].filter((i) => indents[i + 1] >= 0 && indents[i] > indents[i + 1] + 1);
  if (heads.length < 2 || /[[\t,;]/.test(lines[heads[0] + 1])) return text;
  const blocks = heads.map((head, k) => {
    let end = head + 1;
    while (end < (heads[k + 1] ?? lines.length) && indents[end] >= 0) end++;
    return lines.slice(head, end).map(wordsOf);
  });
  if (blocks.some((block) => block[0].length + 1 !== block[block.length - 1].length)) return text;
  const labels = blocks.map((block) => block.slice(1).map(([label]) => label));
  const odd = labels.findIndex((list) => list.join() !== labels[0].join());
  if (odd >= 0) {
    if (!lines[heads[0]].trimEnd().endsWith('\\')) return text;
    const finding = `${place}, line ${heads[odd] + 1}: this block of columns has other rows than the first`;
    throw malformed('ragged_rows', `${finding}. Paste the whole display.`);
  }
  for (const [k, head] of heads.entries()) lines.fill('', head, head + blocks[k].length);
  blocks[0].forEach((_, i) => {
    lines[heads[0] + i] = blocks.flatMap((block, k) => block[i].slice(i > 0 && k > 0 ? 1 : 0)).join('  ');
  });
  return lines.join('\n');
}

/** R prints a vector over several lines, each after the number of its first entry. */
function joinRVector(text: string, place: string): string {
  const marks = [...text.matchAll(R_VECTOR_LINE)];
  if (marks[0]?.[1] !== '1') return text;
  const entries: string[] = [];
  let end = 0;
  for (const { 0: mark, 1: first, index } of marks) {
    if (Number(first) !== entries.length + 1 || (end > 0 && text.slice(end, index).trim() !== '')) {
      const finding = `${place}, line ${lineAt(text, index)}: ${quote(mark.trim())} does not follow entry ${entries.length}`;
      throw malformed('ragged_rows', `${finding}. Paste the whole display of one vector.`);
    }
    end = text.includes('\n', index) ? text.indexOf('\n', index) : text.length;
    entries.push(...wordsOf(text.slice(index + mark.length, end)));
  }
  const isListOfRows = marks.length === 1 && /[[\]]/.test(entries.join(''));
  return isListOfRows ? text : `${text.slice(0, marks[0].index)}[${entries.join(', ')}]${text.slice(end)}`;
}

/** Undoes the wrapping of what pandas and R print. */
export function unwrap(text: string, place: string): string {
  return joinRVector(joinNamedBlocks(text.replace(PADDED_EXPONENT, ''), place), place);
}
