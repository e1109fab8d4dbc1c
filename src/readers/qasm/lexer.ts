import type { InputError } from '../../base/input-error.js';
import { lineAt } from '../notation/scanner.js';
import { impossible, malformed, quote } from '../refusals.js';

/** The limits of a program. */
export const MAX_GATES = 200_000;
export const MAX_NESTING = 64;
export const MAX_DECLARED_QUBITS = 1024;
/** The text that loops may read again. A turn counts as at least TURN_COST characters. */
const MAX_REREAD = 16_000_000;
const TURN_COST = 40;

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isAsciiLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

type Kind = 'name' | 'number' | 'string' | 'physical' | 'symbol' | 'end';

const PATTERNS: [Kind, RegExp][] = [
  ['name', /[\p{L}_][\p{L}\p{N}_]{0,999}/uy],
  ['number', /0[xob][\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?/iy],
  ['physical', /\$\d+/y],
  ['string', /"[^"\n]*"|'[^'\n]*'/y],
  ['symbol', /->|\+\+|&&|\|\||(?:\*\*|<<|>>)=?|[-+*/%&|^=!<>]=|[\s\S]/uy],
];

/** A program's tokens, one at a time, and refusals that name their line. */
export class Lexer {
  kind: Kind = 'end';
  text = '';
  /** The offset of the current token. */
  at = 0;
  /** From the header, if there is one. */
  version?: number;
  private readonly source: string;
  private readonly place: string;
  private readonly notes = new Map<string, string>();
  private position = 0;
  private previousAt = 0;
  private reread = 0;
  private isDigits = false;

  constructor(source: string, place: string) {
    this.source = source;
    this.place = place;
    this.advance();
  }

  /** Returns the current token's text and moves on. */
  advance(): string {
    const { source, text } = this;
    this.previousAt = this.at;
    this.skipSpace();
    this.at = this.position;
    this.isDigits = false;
    const character = source[this.at];
    if (character === undefined) this.take('end', this.at);
    else if (';,[]()'.includes(character)) this.take('symbol', this.at + 1);
    else if (!this.takePlain()) {
      for (const [kind, pattern] of PATTERNS) {
        pattern.lastIndex = this.at;
        if (!pattern.test(source)) continue;
        this.take(kind, pattern.lastIndex);
        break;
      }
    }
    return text;
  }

  is(text: string): boolean {
    return this.text === text;
  }

  /** Whether the text right after the current token matches a sticky pattern. */
  isFollowedBy(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.source);
  }

  /** Whether the token is a short run of digits that a bracket ends, as nearly every index is. */
  isPlainIndex(): boolean {
    return this.isDigits && this.source[this.position] === ']';
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string): void {
    // A missing semicolon belongs to the line before.
    if (!this.accept(text)) throw this.unexpected(`"${text}"`, text === ';' ? this.previousAt : this.at);
  }

  name(): string {
    if (this.kind !== 'name') throw this.unexpected('a name');
    return this.advance();
  }

  /** Items parted by commas, up to and including `closer`. */
  list<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.is(closer)) {
      if (items.push(read()) > MAX_DECLARED_QUBITS) throw this.tooLarge(`a list has over ${MAX_DECLARED_QUBITS} items`);
      if (!this.accept(',')) break;
    }
    this.expect(closer);
    return items;
  }

  /** Returns the text from the current token to the end of its line, and moves past it. */
  restOfLine(): string {
    const start = this.at;
    this.position = this.endOf('\n', start);
    const line = this.source.slice(start, this.position);
    this.advance();
    return line;
  }

  /** Goes back to the token at an earlier offset. */
  rewind(at: number): void {
    this.reread += Math.max(this.at - at, TURN_COST);
    if (this.reread > MAX_REREAD) throw this.tooLarge(`loops unroll to more than ${MAX_REREAD} characters`, at);
    this.position = at;
    this.advance();
  }

  /** Moves to the next of these tokens that is outside brackets. */
  skipTo(...texts: string[]): void {
    while (!texts.includes(this.text)) {
      if (this.kind === 'end' || ')]}'.includes(this.text)) throw this.unexpected(`"${texts.at(-1)}"`);
      if (Object.hasOwn(CLOSERS, this.text)) this.skipBrackets();
      else this.advance();
    }
  }

  /** Moves past an opening bracket, its closing one and all between. */
  skipBrackets(): void {
    const awaited = [CLOSERS[this.advance()]];
    while (awaited.length > 0) {
      if (Object.hasOwn(CLOSERS, this.text)) awaited.push(CLOSERS[this.advance()]);
      else if (this.kind === 'end' || ')]}'.includes(this.text)) this.expect(awaited.pop() as string);
      else this.advance();
      if (awaited.length > 4 * MAX_NESTING)
        throw this.tooLarge(`brackets are nested more than ${4 * MAX_NESTING} deep`);
    }
  }

  locate(message: string, at: number): string {
    return `${this.place}, line ${lineAt(this.source, at)}: ${message}`;
  }

  /** Keeps the first warning on each topic. */
  warn(topic: string, message: string, at: number = this.at): void {
    if (!this.notes.has(topic)) this.notes.set(topic, this.locate(message, at));
  }

  warnings(): string[] {
    return [...this.notes.values()];
  }

  invalid(message: string, at: number = this.at, code: string = 'invalid_qasm'): InputError {
    return malformed(code, this.locate(message, at));
  }

  impossible(code: string, message: string, at: number = this.at): InputError {
    return impossible(code, this.locate(message, at));
  }

  tooLarge(finding: string, at: number = this.at): InputError {
    return this.impossible('qasm_too_large', `${finding}, which is the limit. Send a smaller part of the circuit.`, at);
  }

  unexpected(wanted: string, at: number = this.at): InputError {
    const found = this.kind === 'end' ? 'the program ends' : `found ${quote(this.text)}`;
    return this.invalid(`expected ${wanted}, but ${found}.`, this.kind === 'end' ? this.previousAt : at);
  }

  /** Takes a short ASCII name or a short run of digits, which most tokens are, without the patterns. */
  private takePlain(): boolean {
    const { source, at } = this;
    const isName = isAsciiLetter(source.charCodeAt(at));
    let end = at;
    let code = source.charCodeAt(end);
    while (end - at < 15 && (isDigit(code) || (isName && isAsciiLetter(code)))) code = source.charCodeAt(++end);
    if (end === at || code > 127 || isDigit(code) || isAsciiLetter(code) || (!isName && code === 46)) return false;
    this.take(isName ? 'name' : 'number', end);
    this.isDigits = !isName;
    return true;
  }

  private take(kind: Kind, end: number): void {
    this.kind = kind;
    this.text = this.source.slice(this.at, end);
    this.position = end;
  }

  private endOf(mark: string, from: number): number {
    const found = this.source.indexOf(mark, from);
    return found < 0 ? this.source.length : found + mark.length;
  }

  private skipSpace(): void {
    const { source } = this;
    for (;;) {
      const character = source[this.position];
      if (character === ' ' || character === '\n' || character === '\t') this.position++;
      else if (character !== '/') return;
      else if (source[this.position + 1] === '/') this.position = this.endOf('\n', this.position);
      else if (source[this.position + 1] !== '*') return;
      else if (source.includes('*/', this.position + 2)) this.position = this.endOf('*/', this.position + 2);
      else throw this.invalid('this comment is never closed. End it with */.', this.position);
    }
  }
}
