import type { InputError } from '../../base/input-error.js';
import { malformed, quote } from '../refusals.js';

export interface Token {
  kind: 'number' | 'name' | 'string' | 'ket' | 'symbol' | 'end';
  text: string;
  /** Its offset in the text. */
  at: number;
  /** What parts it from the token before. */
  gap: 'none' | 'space' | 'line';
}

/** Exponents as C, Fortran, Julia and Mathematica write them; Mathematica may put its precision mark before one. R has `2L`. */
const NUMBER = /\d+L\b|(?:\d+\.?\d*|\.\d+)(?:``?[\d.]*)?(?:(?:[eEdDf]|\*\^)[+-]?\d+)?/y;
const MODULE = /^(?:(?:np|numpy|jnp|math|Math|cmath|sp|sym|sympy|torch|tf|cirq|qt|qutip|qi|qiskit|quantum_info)\.)+/;
const NAME = /[ij](?=\d*\.\d)|[A-Za-z_][\w.]{0,80}\w|[A-Za-z_]\w?|\\\[\w{1,20}\]|[πⅈⅉⅇℯ½¼¾]/y;
const STRING = /"[^"\n]*"|'[^'\n]*'/y;
const KET = /\|[^|<>\s]{1,40}>/y;
const SYMBOL = /\.\.\.|\*\*|\/\/|\.[*/]|;;|[\s\S]/uy;
const SYMBOL_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ...['.*', '×', '·', '⋅', '∗'].map((text) => [text, '*'] as const),
  ...['./', '//', '÷', '⁄'].map((text) => [text, '/'] as const),
  ['**', '^'],
]);

export function numberValue(text: string): number {
  const plain = Number(text);
  return Number.isNaN(plain) ? Number(text.replace(/`[`\d.]*|L/, '').replace(/[dDf]|\*\^/, 'e')) : plain;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

export function elided(place: string, mark: string): InputError {
  const finding = `${place}: entries were left out (${mark}), as numpy and others do when they print a large array`;
  return malformed('elided_entries', `${finding}. Save it with np.save and send that file, or print it in full.`);
}

/** Reads tokens one at a time, so that a long text costs no memory. */
export class Scanner {
  token: Token = { kind: 'end', text: '', at: 0, gap: 'none' };
  previous: Token = this.token;
  readonly text: string;
  /** Names the place of an offset, for messages. */
  readonly locate: (offset: number) => string;
  private position = 0;

  constructor(text: string, locate: (offset: number) => string) {
    this.text = text;
    this.locate = locate;
    this.advance();
  }

  /** Returns the current token and moves on. */
  advance(): Token {
    let gap: Token['gap'] = 'none';
    for (; ; this.position++) {
      const character = this.text[this.position];
      if (character === '\n') gap = 'line';
      else if (character !== ' ' && character !== '\t') break;
      else if (gap === 'none') gap = 'space';
    }
    this.previous = this.token;
    this.token = this.read(gap);
    return this.previous;
  }

  is(symbol: string): boolean {
    return this.token.text === symbol && this.token.kind === 'symbol';
  }

  accept(symbol: string): boolean {
    if (!this.is(symbol)) return false;
    this.advance();
    return true;
  }

  /** Whether the text right after the current token matches a sticky pattern. */
  isFollowedBy(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  fail(message: string, token: Token = this.token, code: string = 'invalid_entry'): InputError {
    return malformed(code, `${this.locate(token.at)}: ${message}`);
  }

  unexpected(wanted: string): InputError {
    const { kind, text, at } = this.token;
    if (/^(\.\.\.|[…⋯⋮⋱])$/.test(text)) return elided(this.locate(at), text);
    if (text === "'" || text === '†' || (text === '.' && this.isFollowedBy(/[A-Za-z]/y))) {
      const found = quote(this.text.slice(at, at + 20).split(/\s/)[0]);
      return this.fail(`${found} would transform the matrix, and input is never run as code. Send the result itself.`);
    }
    return this.fail(`expected ${wanted}, but ${kind === 'end' ? 'the text ends' : `found ${quote(text)}`}.`);
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }

  private read(gap: Token['gap']): Token {
    const at = this.position;
    if (at >= this.text.length) return { kind: 'end', text: '', at, gap };
    const number = this.match(NUMBER);
    if (number) return { kind: 'number', text: number, at, gap };
    const name = this.match(NAME);
    if (name) return { kind: 'name', text: name.replace(MODULE, ''), at, gap };
    const ket = this.match(KET);
    if (ket) return { kind: 'ket', text: ket.slice(1, -1), at, gap };
    // After a value, a quote is MATLAB's transpose.
    const string = gap !== 'none' || !/[\w)\]}.]/.test(this.text[at - 1] ?? '') ? this.match(STRING) : undefined;
    if (string) return { kind: 'string', text: string.slice(1, -1), at, gap };
    const symbol = this.match(SYMBOL) ?? '';
    return { kind: 'symbol', text: SYMBOL_SPELLINGS.get(symbol) ?? symbol, at, gap };
  }
}
