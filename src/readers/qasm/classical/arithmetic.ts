import type { Lexer } from '../lexer.js';
import { ALWAYS, Decisions, NEVER, type Test } from './decisions.js';
import { MeasuredArithmetic } from './measured.js';
import {
  type Angle,
  boolOf,
  evaluate,
  isAngle,
  type Known,
  type Measured,
  type Real,
  resizedAngle,
  type Type,
  toAngle,
  toPrecision,
  toReal,
  type Value,
  type Whole,
  wrapped,
} from './values.js';

/** The widest type, and the most that a whole number without a size may grow to. */
export const MAX_SIZE = 512;

const REAL: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
};

/** As in C99: a quotient is rounded towards zero. */
const WHOLE: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

const COMPARISONS: Readonly<Record<string, (a: number | bigint, b: number | bigint) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function mapAngle(operation: (x: number) => number, a: Angle): Angle {
  return typeof a === 'number' ? operation(a) : (params) => operation(a(params));
}

/** The value as an integer, if its type is one or it was written as one. */
function asInteger(x: Known): Whole | undefined {
  if (x.kind !== 'float') return x.kind === 'radians' || x.kind === 'angle' ? undefined : x;
  return x.isWhole && Number.isInteger(x.value) ? { kind: 'int', value: BigInt(x.value as number) } : undefined;
}

/** OpenQASM 3's operators and casts. Each type has its own arithmetic: angles and sized integers wrap round. */
export class Arithmetic {
  readonly decisions: Decisions;
  readonly measured: MeasuredArithmetic;
  /** Whether the result will be a real number, where a rounded quotient may surprise. */
  wantsReal = true;
  private readonly lexer: Lexer;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
    this.decisions = new Decisions(lexer);
    this.measured = new MeasuredArithmetic(lexer, this.decisions);
  }

  truth(x: Value): Test {
    if (x.kind === 'measured') return this.measured.isNotZero(x);
    return this.constant(x) === 0 ? NEVER : ALWAYS;
  }

  real(x: Value): Angle {
    if (x.kind === 'measured') throw this.measured.unsupported('an angle, an index or a count');
    return toReal(x);
  }

  constant(x: Value): number {
    const value = this.real(x);
    if (typeof value !== 'number') throw this.lexer.invalid("expected a constant, but found a gate's parameter.");
    if (!Number.isFinite(value)) throw this.lexer.invalid(`an expression is ${value}. Check for a division by zero.`);
    return value;
  }

  unary(symbol: string, x: Value): Value {
    if (symbol === '!') return this.fromTest(this.decisions.not(this.truth(x)));
    if (x.kind === 'measured') {
      if (symbol === '~') return this.measured.complement(x);
      throw this.measured.unsupported(symbol);
    }
    if (symbol === '~') {
      const { kind, value, size } = this.pattern(x, symbol);
      return this.whole(kind, ~value, size);
    }
    if (x.kind === 'float') return { ...x, value: mapAngle((value) => -value, x.value) };
    if (x.kind === 'radians') return toAngle(-x.value, undefined);
    return x.kind === 'angle' || (x.kind !== 'bit' && x.kind !== 'bool' && x.size)
      ? wrapped(x.kind, -x.value, x.size)
      : { kind: 'int', value: -x.value };
  }

  binary(symbol: string, a: Value, b: Value): Value {
    if (a.kind === 'float' && b.kind === 'float' && symbol in REAL) return this.ofReals(symbol, a, b);
    if (symbol === '&&') return this.fromTest(this.decisions.choose(this.truth(a), this.truth(b), NEVER));
    if (symbol === '||') return this.fromTest(this.decisions.choose(this.truth(a), ALWAYS, this.truth(b)));
    if (a.kind === 'measured' || b.kind === 'measured')
      return this.measured.binary(symbol, this.digits(a), this.digits(b));
    if (symbol in COMPARISONS) return boolOf(this.compare(COMPARISONS[symbol], a, b));
    if (!(symbol in REAL)) return this.ofPatterns(symbol, this.pattern(a, symbol), this.pattern(b, symbol));
    if (isAngle(a) || isAngle(b)) return this.ofAngles(symbol, a, b);
    const [x, y] = [asInteger(a), asInteger(b)];
    return (x && y && this.ofIntegers(symbol, x, y)) ?? this.ofReals(symbol, a, b);
  }

  /** `popcount`, or `rotl` and `rotr` by a distance. */
  ofBits(name: string, x: Value, by: number): Whole {
    if (x.kind === 'measured') throw this.measured.unsupported(name);
    const { kind, value, size } = this.pattern(x, name);
    if (size === undefined && (name !== 'popcount' || value < 0n)) {
      throw this.lexer.invalid(`${name} needs a value with a size, such as a uint[8].`);
    }
    const bits = BigInt.asUintN(size ?? MAX_SIZE, value);
    if (name === 'popcount' || size === undefined)
      return { kind: 'uint', value: BigInt(bits.toString(2).replaceAll('0', '').length) };
    const left = (((name === 'rotl' ? Math.trunc(by) : -Math.trunc(by)) % size) + size) % size;
    return wrapped(kind, (bits << BigInt(left)) | (bits >> BigInt(size - left)), size);
  }

  /** Bit `index` of a value, counted back from the last if it is negative. */
  bit(x: Value, index: number): Value {
    const whole = x.kind === 'measured' ? x : this.pattern(x, 'an index');
    const size = whole.kind === 'measured' ? whole.digits.length : (whole.size ?? 64);
    if (index >= size || index < -size)
      throw this.lexer.invalid(`index ${index} is out of range: the value has ${size} bits.`);
    const place = index < 0 ? index + size : index;
    return whole.kind === 'measured'
      ? this.fromTest(whole.digits[place])
      : wrapped('bit', whole.value >> BigInt(place), 1);
  }

  /** Only a cast that is written out may drop a fraction. */
  cast(x: Value, type: Type, isExplicit: boolean): Value {
    if (x.kind === 'measured') return this.measured.cast(x, type);
    const { name, size = name === 'bit' ? 1 : undefined } = type;
    if (name === 'bool') return this.fromTest(this.truth(x));
    if (name === 'float')
      return { kind: 'float', value: mapAngle((value) => toPrecision(value, size), toReal(x)), size };
    if (name === 'angle') {
      if (x.kind === 'angle' && size !== undefined) return resizedAngle(x, size);
      if (x.kind !== 'bit') return toAngle(this.constant(x), size);
      if (x.size === size) return wrapped('angle', x.value, size);
      throw this.lexer.invalid(`${x.size} bits can only become an angle[${x.size}]. Give it that size.`);
    }
    if (x.kind !== 'float' && x.kind !== 'radians' && (x.kind !== 'angle' || (name === 'bit' && x.size === size))) {
      return this.whole(name, x.value, size);
    }
    if (isAngle(x)) throw this.lexer.invalid(`an angle cannot become a ${name}, but for a bit[n] of its own size.`);
    const value = this.constant(x);
    if (!isExplicit && !Number.isInteger(value))
      throw this.lexer.invalid(`expected a whole number, but found ${value}.`);
    return this.whole(name, BigInt(Math.trunc(value)), size);
  }

  private fromTest(test: Test): Value {
    return test === ALWAYS || test === NEVER ? boolOf(test === ALWAYS) : { kind: 'measured', digits: [test] };
  }

  private digits(x: Value): Measured | Whole {
    const whole = x.kind === 'measured' ? x : asInteger(x);
    if (!whole) throw this.measured.unsupported('arithmetic with a real number');
    return whole;
  }

  private pattern(x: Known, operation: string): Whole {
    const whole = x.kind === 'angle' ? x : asInteger(x);
    if (!whole) throw this.lexer.invalid(`${operation} needs a whole number, bits, or an angle with a size.`);
    return whole;
  }

  private whole(kind: Whole['kind'], value: bigint, size: number | undefined): Whole {
    if (size === undefined && ((kind === 'uint' && value < 0n) || BigInt.asIntN(MAX_SIZE, value) !== value)) {
      throw this.lexer.invalid(
        `this ${kind} overflows, and how it wraps round depends on the machine. Give it a size.`,
      );
    }
    return wrapped(kind, value, size);
  }

  private compare(holds: (typeof COMPARISONS)[string], a: Known, b: Known): boolean {
    const [x, y] = [asInteger(a), asInteger(b)];
    if (x && y) return holds(x.value, y.value);
    const angle = [a, b].find(isAngle);
    // A real number is compared with an angle as the angle that it would be stored as.
    const stored = (side: Known): Value =>
      angle && !isAngle(side) ? toAngle(this.constant(side), angle.kind === 'angle' ? angle.size : undefined) : side;
    return holds(this.constant(stored(a)), this.constant(stored(b)));
  }

  private ofReals(symbol: string, a: Known, b: Known): Real {
    const operation = REAL[symbol];
    const [x, y] = [toReal(a), toReal(b)];
    if (typeof x !== 'number' || typeof y !== 'number') {
      return { kind: 'float', value: (params) => operation(evaluate(x, params), evaluate(y, params)) };
    }
    const value = operation(x, y);
    if (a.kind === 'float' && b.kind === 'float' && a.isWhole && b.isWhole) {
      const isWhole = Number.isInteger(value);
      if (!isWhole && symbol === '/' && this.lexer.version === 3) {
        const finding = 'a quotient of whole numbers was read as a fraction, though OpenQASM 3 rounds it';
        this.lexer.warn('division', `${finding}. Write 1.0/2 to mean a half in every tool.`);
      }
      return { kind: 'float', value, isWhole };
    }
    const size = Math.max(floatSize(a), floatSize(b));
    return { kind: 'float', value: toPrecision(value, size), size: size || undefined };
  }

  /** Nothing, where the result is no integer. */
  private ofIntegers(symbol: string, a: Whole, b: Whole): Whole | undefined {
    if ((symbol === '/' || symbol === '%') && b.value === 0n) return undefined;
    const tooLarge = (): boolean =>
      Math.log2(Math.abs(Number(a.value))) * Number(b.value) > MAX_SIZE - 2 || b.value > MAX_SIZE;
    if (symbol === '**' && (b.value < 0n || tooLarge())) return undefined;
    if (symbol === '/' && this.wantsReal && a.value % b.value !== 0n) {
      const finding = 'a quotient of integer variables was rounded towards zero, as OpenQASM 3 says';
      this.lexer.warn('quotient', `${finding}. Write float(a)/b to mean the fraction.`);
    }
    const value = WHOLE[symbol](a.value, b.value);
    // Beside an integer of the machine's size, such as a literal, a sized one is widened.
    if (a.size === undefined || b.size === undefined) return this.whole('int', value, undefined);
    const wider = a.size === b.size ? (a.kind === 'int' ? b : a) : a.size > b.size ? a : b;
    if (wider.kind === 'bool' || wider.kind === 'bit') return { kind: 'int', value };
    return wrapped(wider.kind, value, wider.size);
  }

  private ofPatterns(symbol: string, a: Whole, b: Whole): Whole {
    const isShift = symbol === '<<' || symbol === '>>';
    if (isShift && (b.value < 0n || b.value > MAX_SIZE || b.kind === 'angle')) {
      throw this.lexer.invalid(`a shift must be by a whole number from 0 to ${MAX_SIZE}.`);
    }
    const { kind, size } = isShift || (a.size ?? 0) >= (b.size ?? 0) ? a : b;
    return this.whole(kind, WHOLE[symbol](a.value, b.value), size);
  }

  private ofAngles(symbol: string, a: Known, b: Known): Value {
    if (isAngle(a) && isAngle(b) && ['+', '-', '/'].includes(symbol)) {
      if (a.kind === 'angle' && b.kind === 'angle') {
        const size = Math.max(a.size as number, b.size as number);
        const [x, y] = [resizedAngle(a, size).value, resizedAngle(b, size).value];
        if (symbol !== '/' || y !== 0n) return wrapped(symbol === '/' ? 'uint' : 'angle', WHOLE[symbol](x, y), size);
      }
      const value = this.constant(this.ofReals(symbol, a, b));
      // A quotient that is whole but for rounding must not lose one.
      return symbol === '/'
        ? { kind: 'uint', value: BigInt(Math.floor(value * (1 + 1e-14))) }
        : toAngle(value, undefined);
    }
    const [angle, factor] = isAngle(a) ? [a, asInteger(b)] : [b, asInteger(a)];
    if (factor && (symbol === '*' || (symbol === '/' && angle === a && factor.value > 0n))) {
      if (angle.kind === 'angle') return wrapped('angle', WHOLE[symbol](angle.value, factor.value), angle.size);
      return toAngle(this.constant(this.ofReals(symbol, a, b)), undefined);
    }
    const finding = 'OpenQASM 3 does not define this operation on an angle, which was read as a real number in [0, 2π)';
    this.lexer.warn('angle', `${finding}. Write angle(x) to make the other operand wrap round too.`);
    return this.ofReals(symbol, a, b);
  }
}

/** The precision that an operand asks of a real result: none for an integer. */
function floatSize(x: Known): number {
  if (x.kind === 'float') return x.isWhole ? 0 : (x.size ?? 64);
  return isAngle(x) ? 64 : 0;
}
