import { quote } from '../../refusals.js';
import { type Lexer, MAX_NESTING } from '../lexer.js';
import { Arithmetic, MAX_SIZE, mapAngle } from './arithmetic.js';
import type { Test } from './decisions.js';
import { type Angle, boolOf, TYPE_NAMES, type Type, type Value } from './values.js';

/** Bounds the depth of the closures that an expression becomes. */
const MAX_TERMS = 2000;

const CONSTANTS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ...Object.entries({ pi: Math.PI, π: Math.PI, tau: 2 * Math.PI, τ: 2 * Math.PI, euler: Math.E, ℇ: Math.E }).map(
    ([name, value]): [string, Value] => [name, { kind: 'float', value }],
  ),
  ['true', boolOf(true)],
  ['false', boolOf(false)],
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
]);

/** The binary operators but for the power, from the loosest to the tightest. */
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].flatMap((symbols, level) =>
    symbols.split(' ').map((symbol) => [symbol, level] as const),
  ),
);

export interface Variable {
  type: Type;
  /** Absent until it is assigned. */
  value?: Value;
  isConstant: boolean;
  /** It is a loop's counter. */
  isCounter?: boolean;
  /** The test under which it was declared, which is the only one under which it can change. */
  guard: Test;
}

export function isTypeName(text: string): text is Type['name'] {
  return (TYPE_NAMES as readonly string[]).includes(text);
}

/** Reads expressions, and folds what is constant. */
export class Expressions {
  readonly variables = new Map<string, Variable>();
  readonly arithmetic: Arithmetic;
  /** The parameters of the gate that is being defined, with their positions. */
  formals?: ReadonlyMap<string, number>;
  /** How often a parameter has been named so far. */
  formalUses = 0;
  /** How many terms so far could not be folded: what evaluating them costs. */
  cost = 0;
  private readonly lexer: Lexer;
  private readonly readBits: () => readonly number[] | undefined;
  private terms = 0;
  /** How deep the term lies whose index or size is being read. */
  private depth = 0;

  /** `readBits` reads an operand of declared bits, if one stands next. */
  constructor(lexer: Lexer, readBits: () => readonly number[] | undefined = () => undefined) {
    this.lexer = lexer;
    this.readBits = readBits;
    this.arithmetic = new Arithmetic(lexer);
  }

  /** A gate's parameter. */
  angle(): Angle {
    const { at } = this.lexer;
    const angle = this.arithmetic.real(this.value(true));
    if (typeof angle !== 'number') this.cost += this.terms;
    else if (!Number.isFinite(angle)) {
      throw this.lexer.invalid(`an expression is ${angle}. Check for a division by zero.`, at);
    }
    return angle;
  }

  /** A whole number that is known as the program is read: a size, an index or a count. */
  integer(): number {
    const { lexer } = this;
    if (lexer.isPlainIndex()) return Number(lexer.advance());
    const { at } = lexer;
    // OpenQASM 2 has only real arithmetic.
    const value = this.arithmetic.real(this.value(lexer.version === 2));
    if (typeof value === 'number' && Number.isInteger(value)) return value;
    throw lexer.invalid(`expected a whole number, but found ${typeof value === 'number' ? value : 'a parameter'}.`, at);
  }

  test(): Test {
    return this.arithmetic.truth(this.value(false));
  }

  /** Where a real number is wanted, literals and loop counters divide as real numbers, since Qiskit writes them so. */
  value(wantsReal: boolean): Value {
    const { arithmetic, depth } = this;
    const outer = arithmetic.wantsReal;
    arithmetic.wantsReal = wantsReal;
    if (depth === 0) this.terms = 0;
    const value = this.binary(0, depth);
    arithmetic.wantsReal = outer;
    this.depth = depth;
    return value;
  }

  /** An optional `[n]`. */
  size(): number | undefined {
    if (!this.lexer.accept('[')) return undefined;
    const size = this.integer();
    this.lexer.expect(']');
    return size;
  }

  /** The rest of a type whose name has been read. */
  type(name: Type['name'], size: number | undefined = this.size()): Type {
    if (size === undefined || (size > 0 && size <= MAX_SIZE)) return { name, size };
    throw this.lexer.invalid(`${name}[${size}] is no type. Give a size from 1 to ${MAX_SIZE}.`);
  }

  private binary(least: number, depth: number): Value {
    const { lexer, arithmetic } = this;
    let value = this.unary(depth);
    for (
      let level = PRECEDENCE.get(lexer.text);
      level !== undefined && level >= least;
      level = PRECEDENCE.get(lexer.text)
    ) {
      if (lexer.is('^') && value.kind === 'float') throw lexer.invalid('in OpenQASM 3, ^ is not a power. Write **.');
      value = arithmetic.binary(lexer.advance(), value, this.binary(level + 1, depth));
    }
    return value;
  }

  private unary(depth: number): Value {
    const { lexer, arithmetic } = this;
    if (depth > MAX_NESTING) throw lexer.tooLarge(`an expression is nested more than ${MAX_NESTING} deep`);
    if (++this.terms > MAX_TERMS) throw lexer.tooLarge(`an expression has more than ${MAX_TERMS} terms`);
    if (lexer.accept('+')) return this.unary(depth + 1);
    if (lexer.is('-') || lexer.is('!') || lexer.is('~'))
      return arithmetic.unary(lexer.advance(), this.unary(depth + 1));
    this.depth = depth + 1;
    const base = this.primary();
    const isPower = lexer.is('**') || (lexer.is('^') && lexer.version !== 3 && base.kind !== 'measured');
    if (!isPower) return base;
    lexer.advance();
    return arithmetic.binary('**', base, this.unary(depth + 1));
  }

  private primary(): Value {
    const { lexer } = this;
    const { kind, text } = lexer;
    if (kind === 'number') return this.number(lexer.advance());
    if (kind === 'name') return this.named();
    if (kind === 'string' && /^.[01][01_]*.$/.test(text)) {
      const digits = lexer.advance().slice(1, -1).replaceAll('_', '');
      return { kind: 'bit', value: BigInt(`0b${digits.slice(-MAX_SIZE)}`), size: this.type('bit', digits.length).size };
    }
    if (!lexer.is('(')) throw lexer.unexpected('a number');
    return this.arguments(1)[0];
  }

  private number(text: string): Value {
    const digits = text.includes('_') ? text.replaceAll('_', '') : text;
    const value = Number(digits);
    const isWhole = Number.isInteger(value) && /^(?:\d+$|0[xob])/i.test(digits);
    return isWhole && !this.arithmetic.wantsReal
      ? { kind: 'int', value: BigInt(digits) }
      : { kind: 'float', value, isWhole };
  }

  private arguments(count: number, wantsReal: boolean = this.arithmetic.wantsReal): Value[] {
    const values: Value[] = [];
    while (values.length < count) {
      this.lexer.expect(values.length === 0 ? '(' : ',');
      values.push(this.value(wantsReal));
    }
    this.lexer.expect(')');
    return values;
  }

  private named(): Value {
    const { lexer } = this;
    const { text, at } = lexer;
    const index = this.formals?.get(text);
    const variable = this.variables.get(text);
    const isBuiltIn = CONSTANTS.has(text) || lexer.isFollowedBy(/\s*\(/y);
    const bits = index === undefined && !variable && !isBuiltIn ? this.readBits() : undefined;
    if (bits) return this.arithmetic.measured.ofBits(bits);
    lexer.advance();
    if (index !== undefined) {
      this.formalUses++;
      return { kind: 'float', value: (params) => params[index] };
    }
    const value = variable ? this.valueOf(variable) : (CONSTANTS.get(text) ?? this.called(text));
    if (!value) throw lexer.invalid(`${quote(text)} has no value here. Replace it by a number.`, at);
    return value;
  }

  private valueOf(variable: Variable): Value | undefined {
    const { arithmetic } = this;
    const { value } = variable;
    // A definition takes the value that it finds, so that must not change afterwards.
    if (this.formals) variable.isConstant = true;
    const index = value && this.size();
    if (value && index !== undefined) return arithmetic.bit(value, index);
    const isLiteral = variable.isCounter && arithmetic.wantsReal && value?.kind === 'int' && value.size === undefined;
    return isLiteral ? { kind: 'float', value: Number(value.value), isWhole: true } : value;
  }

  /** A cast or a function, after its name. */
  private called(name: string): Value | undefined {
    const { arithmetic } = this;
    if (isTypeName(name)) {
      const type = this.type(name);
      return arithmetic.cast(this.arguments(1, name === 'float' || name === 'angle')[0], type, true);
    }
    if (name === 'pow' || name === 'mod') {
      const [a, b] = this.arguments(2);
      return arithmetic.binary(name === 'pow' ? '**' : '%', a, b);
    }
    if (name === 'popcount' || name === 'rotl' || name === 'rotr') {
      const [bits, by] = this.arguments(name === 'popcount' ? 1 : 2, false);
      return arithmetic.ofBits(name, bits, by ? arithmetic.constant(by) : 0);
    }
    const operation = FUNCTIONS.get(name);
    return operation && { kind: 'float', value: mapAngle(operation, arithmetic.real(this.arguments(1, true)[0])) };
  }
}
