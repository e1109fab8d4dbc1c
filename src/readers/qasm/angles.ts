import { quote } from '../refusals.js';
import { type Lexer, MAX_NESTING } from './lexer.js';

/** A constant, or a function of the parameters of the gate that is being defined. */
export type Angle = number | ((params: readonly number[]) => number);

/** Bounds the depth of the closures that an expression becomes. */
const MAX_TERMS = 2000;

const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['π', Math.PI],
  ['tau', 2 * Math.PI],
  ['τ', 2 * Math.PI],
  ['euler', Math.E],
  ['ℇ', Math.E],
]);

const FUNCTIONS: ReadonlyMap<string, (x: number) => number> = new Map([
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'exp', 'log', 'sqrt', 'floor'] as const).map(
    (name) => [name, Math[name]] as const,
  ),
  ['arcsin', Math.asin],
  ['arccos', Math.acos],
  ['arctan', Math.atan],
  ['ln', Math.log],
  ['ceiling', Math.ceil],
  ['float', (x) => x],
]);

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '^': (a, b) => a ** b,
  '**': (a, b) => a ** b,
};

export function evaluate(angle: Angle, params: readonly number[]): number {
  return typeof angle === 'number' ? angle : angle(params);
}

function unary(operation: (x: number) => number, a: Angle): Angle {
  return typeof a === 'number' ? operation(a) : (params) => operation(a(params));
}

function binary(symbol: string, a: Angle, b: Angle): Angle {
  const operation = OPERATORS[symbol];
  if (typeof a === 'number' && typeof b === 'number') return operation(a, b);
  return (params) => operation(evaluate(a, params), evaluate(b, params));
}

/** Reads real expressions, and folds what is constant. */
export class AngleParser {
  /** The program's own constants. */
  readonly constants = new Map<string, { value: number; isInteger: boolean }>();
  /** The parameters of the gate that is being defined, with their positions. */
  formals: ReadonlyMap<string, number> = new Map();
  /** How many terms so far could not be folded: what evaluating them costs. */
  cost = 0;
  private readonly lexer: Lexer;
  private terms = 0;
  /** Whether OpenQASM 3 would give the last operand an integer type. */
  private isInteger = false;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
  }

  read(): Angle {
    const { at } = this.lexer;
    this.terms = 0;
    const angle = this.sum(0);
    if (typeof angle !== 'number') this.cost += this.terms;
    else if (!Number.isFinite(angle)) {
      throw this.lexer.invalid(`an expression is ${angle}. Check for a division by zero.`, at);
    }
    return angle;
  }

  /** A whole number that is known as the program is read: a size, an index or a count. */
  integer(): number {
    const { at } = this.lexer;
    const value = this.read();
    if (typeof value === 'number' && Number.isInteger(value)) return value;
    throw this.lexer.invalid(
      `expected a whole number, but found ${typeof value === 'number' ? value : 'a parameter'}.`,
      at,
    );
  }

  private sum(depth: number): Angle {
    let value = this.product(depth);
    while (this.lexer.is('+') || this.lexer.is('-')) {
      const wasInteger = this.isInteger;
      value = binary(this.lexer.advance(), value, this.product(depth));
      this.isInteger &&= wasInteger;
    }
    return value;
  }

  private product(depth: number): Angle {
    const { lexer } = this;
    let value = this.signed(depth);
    while (lexer.is('*') || lexer.is('/') || lexer.is('%')) {
      const wasInteger = this.isInteger;
      value = binary(lexer.advance(), value, this.signed(depth));
      this.isInteger &&= wasInteger;
      if (this.isInteger && lexer.version === 3 && !Number.isInteger(value)) {
        const finding = 'a quotient of whole numbers was read as a fraction, though OpenQASM 3 rounds it';
        lexer.warn('division', `${finding}. Write 1.0/2 to mean a half in every tool.`);
      }
    }
    return value;
  }

  private signed(depth: number): Angle {
    const { lexer } = this;
    if (depth > MAX_NESTING) throw lexer.tooLarge(`an expression is nested more than ${MAX_NESTING} deep`);
    if (++this.terms > MAX_TERMS) throw lexer.tooLarge(`an expression has more than ${MAX_TERMS} terms`);
    if (lexer.accept('-')) return unary((x) => -x, this.signed(depth + 1));
    if (lexer.accept('+')) return this.signed(depth + 1);
    const base = this.primary(depth);
    if (lexer.is('^') && lexer.version === 3) throw lexer.invalid('in OpenQASM 3, ^ is not a power. Write **.');
    if (!lexer.is('^') && !lexer.is('**')) return base;
    const wasInteger = this.isInteger;
    const value = binary(lexer.advance(), base, this.signed(depth + 1));
    this.isInteger &&= wasInteger && Number.isInteger(value);
    return value;
  }

  private bracketed(depth: number): Angle {
    this.lexer.expect('(');
    const value = this.sum(depth + 1);
    this.lexer.expect(')');
    return value;
  }

  private primary(depth: number): Angle {
    const { lexer } = this;
    const { kind, text, at } = lexer;
    if (lexer.is('(')) return this.bracketed(depth);
    if (kind !== 'number' && kind !== 'name') throw lexer.unexpected('a number');
    lexer.advance();
    this.isInteger = kind === 'number' && !/[.e]/i.test(text);
    if (kind === 'number') return Number(text.replaceAll('_', ''));
    const index = this.formals.get(text);
    if (index !== undefined) return (params) => params[index];
    const own = this.constants.get(text);
    this.isInteger = own?.isInteger ?? false;
    const constant = own?.value ?? CONSTANTS.get(text);
    if (constant !== undefined) return constant;
    const operation = FUNCTIONS.get(text);
    if (!operation) throw lexer.invalid(`${quote(text)} has no value here. Replace it by a number.`, at);
    const value = unary(operation, this.bracketed(depth));
    this.isInteger = false;
    return value;
  }
}
