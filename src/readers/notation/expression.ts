import { MAX_NUMBERS, quote, targetTooLarge } from '../refusals.js';
import { tidyText } from '../text.js';
import {
  CONSTANTS,
  type Complex,
  FUNCTIONS,
  IMAGINARY_UNIT,
  negative,
  PAIR_FUNCTIONS,
  power,
  product,
  quotient,
  real,
  squareRoot,
  sum,
} from './complex.js';
import { elided, numberValue, Scanner, type Token } from './scanner.js';

export type Value = Complex | Value[];

/** How a list was laid out in the text. */
export interface Layout {
  at: number;
  /** The number of items on each of its lines. */
  lines: number[];
  hasCommas: boolean;
  /** Its items are rows that semicolons parted. */
  isGrid?: boolean;
}

export interface Dialect {
  /** Read `1 -2j` as one entry, as numpy prints it, and not as MATLAB's two. */
  joinsParts?: boolean;
  /** Spaces and line ends never part entries, as in LaTeX. */
  ignoresSpace?: boolean;
  constants?: ReadonlyMap<string, Complex>;
}

/** What ends an entry besides punctuation: any space, a line end, or nothing. */
type Boundary = 'space' | 'line' | 'none';

/** Calls that only give their argument a type, by lower-case name. */
const WRAPPER =
  /^(?:(?:as|nd)?array|(?:as|immutable)?matrix(?:form|gate)?|tensor|qobj|operator|statevector|unitarygate|n|s|sym|integer|c?(?:long)?double|c?single|(?:complex|float|int)f?\d*_?)$/;
const QISKIT_WRAPPER = /^(?:Operator|Statevector|UnitaryGate)$/;
const HARMLESS_KEYWORD =
  /^(?:dtype|(?:input_|output_)?dims|(?:qid_)?shape|label|name|device|copy|order|requires_grad)$/;
const NOT_FINITE = /^(?:nan|inf|infinity|complexinfinity|indeterminate)(?:[ij]|im)?$/i;
const SIGNED_IMAGINARY = /[\d.]{1,40}(?:[eE][+-]?\d{1,3})?[ij]/y;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const MAX_DEPTH = 32;
const MAX_STEPS = 1_000_000;
const MAX_ENTRY_LENGTH = 2000;

export function isKnownName(name: string): boolean {
  const key = name.toLowerCase();
  return CONSTANTS.has(name) || FUNCTIONS.has(key) || PAIR_FUNCTIONS.has(key) || key === 'frac';
}

/** Arithmetic on numbers and on lists of them, in the notations of Python, MATLAB, Julia and Mathematica at once. */
export class ExpressionParser {
  readonly layouts = new Map<Value[], Layout>();
  fromQiskit = false;
  dimensions?: number[];
  private readonly scanner: Scanner;
  private readonly dialect: Dialect;
  private depth = 0;
  private steps = 0;
  private items = 0;

  constructor(scanner: Scanner, dialect: Dialect = {}) {
    this.scanner = scanner;
    this.dialect = dialect;
  }

  expression(boundary: Boundary): Value {
    const { scanner } = this;
    const first = scanner.token;
    let value = this.term(boundary);
    while ((scanner.is('+') || scanner.is('-')) && !this.signStartsEntry(boundary, first)) {
      const sign = scanner.advance();
      const term = this.term(boundary);
      value = this.add(value, sign.text === '-' ? this.map(term, negative, sign) : term, sign);
    }
    return value;
  }

  private isParted(boundary: Boundary): boolean {
    const { gap } = this.scanner.token;
    return !this.dialect.ignoresSpace && gap !== 'none' && (boundary === 'space' || boundary === gap);
  }

  /** MATLAB's rule: a sign with space before it and none after it begins the next entry. */
  private signStartsEntry(boundary: Boundary, first: Token): boolean {
    const { scanner } = this;
    if (!this.isParted(boundary) || scanner.isFollowedBy(/\s/y)) return false;
    const { previous, token } = scanner;
    const followsLoneReal = previous.kind === 'number' && previous.at - first.at <= 1;
    const isSecondPart = token.gap === 'space' && followsLoneReal && scanner.isFollowedBy(SIGNED_IMAGINARY);
    return !(isSecondPart && this.dialect.joinsParts);
  }

  private term(boundary: Boundary): Value {
    const { scanner } = this;
    let value = this.signed();
    let divided = false;
    for (;;) {
      const { token, previous } = scanner;
      if (scanner.accept('/')) {
        const divisor = this.scalar(this.signed(), token);
        value = this.map(value, (entry) => quotient(entry, divisor), token);
        divided = true;
        continue;
      }
      if (!scanner.accept('*')) {
        if (Array.isArray(value) || this.isParted(boundary) || !this.startsFactor(previous)) return value;
        if (divided && token.gap === 'none' && !scanner.is('[') && !scanner.is('{')) {
          const remedy = 'Add brackets or a *, as in (1/2)*i or 1/(2*i).';
          throw scanner.fail(`${quote(token.text)} may multiply or divide here. ${remedy}`, token, 'ambiguous_input');
        }
      }
      const factor = this.signed();
      const [scaled, by] = Array.isArray(factor) ? [factor, this.scalar(value, token)] : [value, factor];
      value = this.map(scaled, (entry) => product(entry, by), token);
      divided = false;
    }
  }

  /** Side by side means times, but a number on the right is more likely a lost separator (save in `j0.8`). */
  private startsFactor(previous: Token): boolean {
    const { kind, text, gap } = this.scanner.token;
    if (kind === 'number') return gap === 'none' && /^[ij]$/.test(previous.text);
    return kind === 'name' || (kind === 'symbol' && '([{√'.includes(text));
  }

  private signed(): Value {
    const { scanner } = this;
    const { token } = scanner;
    if (++this.depth > MAX_DEPTH) throw scanner.fail(`brackets or signs are nested more than ${MAX_DEPTH} deep.`);
    this.step();
    let value: Value;
    if (scanner.accept('-')) value = this.map(this.signed(), negative, token);
    else value = scanner.accept('+') ? this.signed() : this.raised();
    this.depth--;
    return value;
  }

  private raised(): Value {
    const { scanner } = this;
    const base = this.primary();
    const caret = scanner.token;
    if (!scanner.accept('^')) return base;
    const exponent = this.scalar(this.signed(), caret);
    if (scanner.previous.kind !== 'symbol' && scanner.token.gap === 'none' && this.startsFactor(scanner.previous)) {
      throw scanner.fail('it is unclear where the exponent ends. Put it in brackets.', caret, 'ambiguous_input');
    }
    return this.map(this.scalar(base, caret), (entry) => power(entry, exponent), caret);
  }

  private primary(): Value {
    const { scanner } = this;
    const { token } = scanner;
    if (token.kind === 'name') return this.named(scanner.advance());
    if (token.kind === 'number') return this.finite(real(numberValue(scanner.advance().text)), token);
    if (token.kind === 'string') {
      this.step(token.text.length);
      return readEntryText(scanner.advance().text, () => scanner.locate(token.at));
    }
    if (scanner.is('[') || scanner.is('{')) return this.list();
    if (scanner.is('(')) return this.group();
    if (!scanner.accept('√')) throw scanner.unexpected('a number');
    if (scanner.is('√')) throw scanner.unexpected('a number');
    return squareRoot(this.scalar(this.primary(), token));
  }

  /** Round brackets: grouping, or a tuple when they hold commas. */
  private group(): Value {
    const { scanner } = this;
    const open = scanner.advance();
    const first = this.expression('none');
    if (scanner.accept(')')) return first;
    const items = [first];
    while (scanner.accept(',') && !scanner.is(')')) this.push(items, this.expression('none'));
    if (!scanner.accept(')')) throw scanner.unexpected('")"');
    this.layouts.set(items, { at: open.at, lines: [items.length], hasCommas: true });
    return items;
  }

  /** Whether the row that starts at the current token has commas of its own. */
  private rowHasCommas(): boolean {
    const { text, token } = this.scanner;
    let depth = 0;
    let at = token.at;
    for (; at < text.length && depth >= 0; at++) {
      const character = text[at];
      if (character === '(' || character === '[' || character === '{') depth++;
      else if (character === ')' || character === ']' || character === '}') depth--;
      else if (depth === 0 && (character === ',' || character === ';')) break;
    }
    this.step((at - token.at) / 64);
    return depth === 0 && text[at] === ',';
  }

  private list(): Value[] {
    const { scanner } = this;
    const open = scanner.advance();
    const rows: Value[][] = [];
    do {
      const row = this.row(open.text);
      if (row.length > 0) rows.push(row);
    } while (scanner.accept(';'));
    if (!scanner.accept(CLOSERS[open.text])) throw scanner.unexpected(`"${CLOSERS[open.text]}"`);
    if (rows.length <= 1) return rows[0] ?? [];
    const grid = rows.map((row) => (row.length === 1 && Array.isArray(row[0]) ? row[0] : row));
    this.layouts.set(grid, { at: open.at, lines: [], hasCommas: false, isGrid: true });
    return grid;
  }

  private row(opener: string): Value[] {
    const { scanner } = this;
    this.step();
    const layout: Layout = { at: scanner.token.at, lines: [0], hasCommas: this.rowHasCommas() };
    const boundary = opener === '{' ? 'none' : layout.hasCommas ? 'line' : 'space';
    const items: Value[] = [];
    while (!scanner.is(CLOSERS[opener]) && !scanner.is(';')) {
      const { token, previous } = scanner;
      const isAfterComma = previous.text === ',';
      if (token.kind === 'end') throw scanner.unexpected(`"${CLOSERS[opener]}"`);
      if (items.length > 0 && !isAfterComma && !this.isParted(boundary) && !scanner.is('[')) {
        throw scanner.unexpected('a separator or an operator');
      }
      if (items.length > 0 && token.gap === 'line' && !this.dialect.ignoresSpace) layout.lines.push(0);
      const item = this.expression(boundary);
      const inner = Array.isArray(item) ? this.layouts.get(item) : undefined;
      const isBeside = items.length > 0 && !isAfterComma && token.gap !== 'line' && token.text === '[';
      if (inner?.isGrid || (inner?.hasCommas && isBeside)) {
        const finding = 'this block may be a row or, as in MATLAB and Julia, columns';
        throw scanner.fail(`${finding}. Write the matrix as one list of rows.`, token, 'ambiguous_input');
      }
      this.push(items, item);
      layout.lines[layout.lines.length - 1]++;
      scanner.accept(',');
    }
    if (items.length > 0) this.layouts.set(items, layout);
    return items;
  }

  private named(name: Token): Value {
    const { scanner } = this;
    const constant = this.dialect.constants?.get(name.text) ?? CONSTANTS.get(name.text);
    if (constant) return constant;
    const key = name.text.toLowerCase();
    if (key === 'frac' && scanner.is('(')) {
      const above = this.scalar(this.group(), name);
      if (!scanner.is('(')) throw scanner.unexpected('a denominator');
      return this.finite(quotient(above, this.scalar(this.group(), name)), name);
    }
    const single = FUNCTIONS.get(key);
    if (single && scanner.token.text === 'frac') {
      return this.finite(single(this.scalar(this.primary(), name)), name);
    }
    const isWrapper = WRAPPER.test(key);
    if (!(isWrapper || isKnownName(key)) || !(scanner.is('(') || scanner.is('['))) {
      if (/^[cvdl]?dots$/.test(key)) throw elided(scanner.locate(name.at), name.text);
      const finding = NOT_FINITE.test(key)
        ? 'is not a finite number'
        : 'is not a number or a known constant or function';
      throw scanner.fail(`${quote(name.text)} ${finding}. Replace it by a numeric value.`, name);
    }
    // Julia's typed literal, as in ComplexF64[1 0; 0 1].
    if (isWrapper && /\d$/.test(key) && scanner.is('[')) return this.list();
    this.fromQiskit ||= QISKIT_WRAPPER.test(name.text);
    const values = this.callArguments();
    const pair = PAIR_FUNCTIONS.get(key.replace(/^complex.*/, 'complex'));
    if (values.length === 1 && isWrapper) return values[0];
    if (values.length === 1 && single) return this.finite(single(this.scalar(values[0], name)), name);
    if (values.length !== 2 || !pair) {
      throw scanner.fail(`${quote(name.text)} cannot be read with ${values.length} arguments.`, name);
    }
    return this.finite(pair(this.scalar(values[0], name), this.scalar(values[1], name)), name);
  }

  private callArguments(): Value[] {
    const { scanner } = this;
    const closer = CLOSERS[scanner.advance().text];
    const values: Value[] = [];
    while (!scanner.accept(closer)) {
      const { kind, text } = scanner.token;
      const isKeyword = kind === 'name' && HARMLESS_KEYWORD.test(text) && scanner.isFollowedBy(/ ?=/y);
      const isType = values.length > 0 && kind === 'name' && WRAPPER.test(text) && scanner.isFollowedBy(/\)/y);
      if (isKeyword || isType) this.skipArgument();
      else this.push(values, this.expression('none'));
      if (!scanner.accept(',') && !scanner.is(closer)) throw scanner.unexpected(`"${closer}"`);
    }
    return values;
  }

  private skipArgument(): void {
    const { scanner } = this;
    const keyword = scanner.advance().text;
    const numbers: number[] = [];
    for (let depth = 0; scanner.token.kind !== 'end' && (depth > 0 || !(scanner.is(',') || scanner.is(')'))); ) {
      this.step();
      const { kind, text } = scanner.advance();
      if (kind === 'number') numbers.push(Number(text));
      else if (kind === 'symbol') depth += Number('(['.includes(text)) - Number(')]'.includes(text));
    }
    if (/dims|qid/.test(keyword)) this.dimensions = numbers;
  }

  private add(a: Value, b: Value, token: Token): Value {
    this.step();
    if (!Array.isArray(a) && !Array.isArray(b)) return this.finite(sum(a, b), token);
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) {
      throw this.scanner.fail(`the two sides of ${quote(token.text)} differ in shape. Send the result itself.`, token);
    }
    for (let i = 0; i < a.length; i++) a[i] = this.add(a[i], b[i], token);
    return a;
  }

  /** Lists change in place, which keeps their layouts. */
  private map(value: Value, change: (entry: Complex) => Complex, token: Token): Value {
    this.step();
    if (!Array.isArray(value)) return this.finite(change(value), token);
    for (let i = 0; i < value.length; i++) value[i] = this.map(value[i], change, token);
    return value;
  }

  private scalar(value: Value, token: Token): Complex {
    if (!Array.isArray(value)) return value;
    const finding = `${quote(token.text)} needs a number here, not a list`;
    throw this.scanner.fail(`${finding}. Input is never run as code: send the result itself.`, token);
  }

  private finite(value: Complex, token: Token): Complex {
    if (Number.isFinite(value.re) && Number.isFinite(value.im)) return value;
    throw this.scanner.fail(`${quote(token.text)} gives no finite number. Check for a division by zero.`, token);
  }

  private push(list: Value[], item: Value): void {
    // An entry can be a pair of calls, each with its argument.
    if (++this.items > 3 * MAX_NUMBERS) throw targetTooLarge(`The text has more than ${MAX_NUMBERS} numbers`);
    list.push(item);
  }

  private step(count: number = 1): void {
    this.steps += count;
    if (this.steps > MAX_STEPS) throw targetTooLarge('The text holds more arithmetic than any target needs');
  }
}

const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?$/;

/** One complex number in any notation, C++'s `(re,im)` included. `place` is called only for a refusal. */
export function readEntryText(text: string, place: () => string, dialect?: Dialect): Complex {
  if (text.length < 64 && PLAIN_NUMBER.test(text)) return real(Number(text));
  const scanner = new Scanner(tidyText(text.slice(0, MAX_ENTRY_LENGTH)), () => `${place()} is ${quote(text)}`);
  if (text.length > MAX_ENTRY_LENGTH) throw scanner.fail(`an entry may have at most ${MAX_ENTRY_LENGTH} characters.`);
  if (scanner.token.kind === 'end') throw scanner.fail('it is empty. Write 0 for a zero.');
  const value = new ExpressionParser(scanner, dialect).expression('none');
  if (scanner.token.text !== '') throw scanner.unexpected('the end of the number');
  if (!Array.isArray(value)) return value;
  const [re, im] = value;
  if (value.length === 2 && !Array.isArray(re) && !Array.isArray(im) && re.im === 0 && im.im === 0) {
    return sum(re, product(IMAGINARY_UNIT, im));
  }
  throw scanner.fail('that is a list. Give one number.');
}
