import { printable } from './names.js';

export type Attributes = Record<string, string | number>;

export const INK = '#1b1f24';
export const MUTED = '#57606a';
/** Blue and vermilion of Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const BLUE = '#0072b2';
export const VERMILION = '#d55e00';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Two decimals: a hundredth of a pixel. */
export function coordinate(value: number): number {
  return Math.round(value * 100) / 100;
}

/** An element. Attributes are escaped here; `children` must be markup already. */
export function tag(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? coordinate(value) : escaped(value)}"`,
  );
  return `<${name}${written.join('')}${children.length > 0 ? `>${children.join('')}</${name}>` : '/>'}`;
}

/** Text whose middle is at height `y`. The baseline is computed, since many converters ignore `dominant-baseline`. */
export function text(x: number, y: number, size: number, content: string, attributes: Attributes = {}): string {
  return tag('text', { x, y: y + 0.35 * size, 'font-size': size, ...attributes }, [escaped(content)]);
}

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): string {
  return tag('line', { x1, y1, x2, y2, stroke: INK, ...attributes });
}

/** A little more than the text takes in Helvetica or Arial. */
export function textWidth(content: string, size: number): number {
  let ems = 0;
  for (const character of content) {
    if (/[ .,:()/[\]ilI]/.test(character)) ems += 0.32;
    else if (/[WMm@%…]|[^\0-\u2e7f]/u.test(character)) ems += 1;
    else ems += /[A-Z]/.test(character) ? 0.74 : 0.6;
  }
  return ems * size;
}

/** At most `length` characters, ending in an ellipsis when some were cut. */
export function shortened(content: string, length: number): string {
  const characters = [...content.slice(0, 2 * length + 2)];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : content;
}

export function superscript(value: number): string {
  return String(value).replace(/./g, (digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)]));
}

/** A whole file, on white. It uses no style sheet, script or outside resource, so that editors and LaTeX take it. */
export function svgDocument(width: number, height: number, title: string, parts: readonly string[]): string {
  const [wide, high] = [Math.ceil(width), Math.ceil(height)];
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: wide,
    height: high,
    viewBox: `0 0 ${wide} ${high}`,
    role: 'img',
    'font-family': 'Helvetica, Arial, Liberation Sans, sans-serif',
    'text-anchor': 'middle',
    fill: INK,
  };
  const background = tag('rect', { width: wide, height: high, fill: '#fff' });
  const lines = ['', tag('title', {}, [escaped(title)]), background, ...parts, ''];
  return `${tag('svg', root, [lines.join('\n')])}\n`;
}
