import type { Lexer } from '../lexer.js';
import { ALWAYS, type Decisions, MAX_TESTED_BITS, NEVER, type Test } from './decisions.js';
import type { Measured, Type, Whole } from './values.js';

type Digits = Measured | Whole;

function widthOf(x: Digits): number {
  return x.kind === 'measured' ? x.digits.length : (x.value < 0n ? -x.value : x.value).toString(2).length;
}

/** In two's complement, so that digits past the last repeat the sign. */
function digit(x: Digits, place: number): Test {
  if (x.kind !== 'measured') return (x.value >> BigInt(place)) & 1n ? ALWAYS : NEVER;
  return x.digits[place] ?? (x.isSigned ? (x.digits.at(-1) as Test) : NEVER);
}

/** Comparisons and bitwise operations on numbers that depend on measurements. */
export class MeasuredArithmetic {
  private readonly lexer: Lexer;
  private readonly decisions: Decisions;

  constructor(lexer: Lexer, decisions: Decisions) {
    this.lexer = lexer;
    this.decisions = decisions;
  }

  ofBits(bits: readonly number[]): Measured {
    if (bits.length > MAX_TESTED_BITS) throw this.lexer.tooLarge(`a condition tests more than ${MAX_TESTED_BITS} bits`);
    return { kind: 'measured', digits: bits.map((bit) => this.decisions.isSet(bit)) };
  }

  isNotZero({ digits }: Measured): Test {
    this.decisions.spend(digits.length);
    return digits.reduceRight((any, test) => this.decisions.choose(test, ALWAYS, any), NEVER);
  }

  complement(x: Measured): Measured {
    return { ...x, ...this.digitsOf(x.digits.length, (place) => this.decisions.not(x.digits[place])) };
  }

  cast(x: Measured, { name, size }: Type): Measured {
    if (name === 'bool') return { kind: 'measured', digits: [this.isNotZero(x)] };
    if (name === 'float' || name === 'angle') throw this.unsupported(`a cast to ${name}`);
    if (size === undefined) return x;
    return { ...this.digitsOf(size, (place) => digit(x, place)), isSigned: name === 'int' };
  }

  binary(symbol: string, a: Digits, b: Digits): Measured {
    const { decisions } = this;
    const width = Math.max(widthOf(a), widthOf(b));
    decisions.spend(width);
    const outcome = (test: Test, isNegated = false): Measured => ({
      kind: 'measured',
      digits: [isNegated ? decisions.not(test) : test],
    });
    if (symbol === '==' || symbol === '!=') return outcome(this.equal(a, b, width), symbol === '!=');
    if (symbol === '<' || symbol === '>=') return outcome(this.less(a, b, width), symbol === '>=');
    if (symbol === '>' || symbol === '<=') return outcome(this.less(b, a, width), symbol === '<=');
    if ([a, b].some((x) => (x.kind === 'measured' ? x.isSigned : x.value < 0n))) {
      throw this.unsupported(`${symbol} with a signed number`);
    }
    if ((symbol === '<<' || symbol === '>>') && b.kind !== 'measured') {
      const by = Number(symbol === '<<' ? -b.value : b.value);
      return this.digitsOf(widthOf(a), (place) => digit(a, place + by));
    }
    if (symbol !== '&' && symbol !== '|' && symbol !== '^') throw this.unsupported(symbol);
    return this.digitsOf(width, (place) => {
      const [x, y] = [digit(a, place), digit(b, place)];
      if (symbol === '&') return decisions.choose(x, y, NEVER);
      return decisions.choose(x, symbol === '|' ? ALWAYS : decisions.not(y), y);
    });
  }

  unsupported(what: string): Error {
    const finding = `${what} cannot be worked out on measured bits`;
    return this.lexer.impossible(
      'unsupported_qasm',
      `${finding}. Only compare them, or combine them bit by bit, in an \`if\`.`,
    );
  }

  private digitsOf(length: number, at: (place: number) => Test): Measured {
    this.decisions.spend(length);
    return { kind: 'measured', digits: Array.from({ length }, (_, place) => at(place)) };
  }

  // Both go from the last digit to the first, which is the diagram's order upwards: each digit then adds a node or two.
  private equal(a: Digits, b: Digits, width: number): Test {
    let same = ALWAYS;
    for (let place = width; place >= 0; place--) {
      const y = digit(b, place);
      same = this.decisions.choose(
        digit(a, place),
        this.decisions.choose(y, same, NEVER),
        this.decisions.choose(y, NEVER, same),
      );
    }
    return same;
  }

  private less(a: Digits, b: Digits, width: number): Test {
    const { decisions } = this;
    // What the higher digits say of a < b and of a ≤ b. The sign is the first, and counts the other way.
    let [less, atMost] = [NEVER, ALWAYS];
    for (let place = width; place >= 0; place--) {
      const [x, y] = (place === width ? [b, a] : [a, b]).map((number) => digit(number, place));
      [less, atMost] = [
        decisions.choose(x, less, decisions.choose(y, atMost, less)),
        decisions.choose(x, decisions.choose(y, atMost, less), atMost),
      ];
    }
    return less;
  }
}
