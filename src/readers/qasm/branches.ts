import type { Condition } from '../../circuit/circuit.js';
import { and, equals, not, type Test } from './conditions.js';
import { type Lexer, MAX_NESTING } from './lexer.js';
import type { Registers } from './registers.js';

/** Reads `if` statements, and knows the condition under which the present statement runs. */
export class Branches {
  private readonly lexer: Lexer;
  private readonly registers: Registers;
  private readonly statement: () => void;
  private test: Test = true;
  /** For each open `if`, the bits that were measured into since it was decided. */
  private readonly open: { bits: readonly number[]; written: Set<number> }[] = [];

  constructor(lexer: Lexer, registers: Registers, statement: () => void) {
    this.lexer = lexer;
    this.registers = registers;
    this.statement = statement;
  }

  /** Each operation carries its condition by itself, so the bits must still be what they were at the `if`. */
  condition(at: number): Condition | undefined {
    if (typeof this.test === 'boolean') return undefined;
    if (this.open.some(({ bits, written }) => written.size > 0 && bits.some((bit) => written.has(bit)))) {
      const finding = 'this comes after a measurement into a bit that its `if` tests, so the condition cannot be kept';
      throw this.lexer.impossible('unsupported_qasm', `${finding}. Measure into another bit.`, at);
    }
    return this.test;
  }

  write(bit: number): void {
    for (const { written } of this.open) written.add(bit);
  }

  readIf(): void {
    const { lexer } = this;
    const { at } = lexer;
    lexer.advance();
    lexer.expect('(');
    const isNegated = lexer.accept('!');
    const { members } = this.registers.read('bit');
    const operator = lexer.is(')') ? undefined : lexer.advance();
    if (
      operator &&
      ((operator !== '==' && operator !== '!=') || isNegated || !/^(?:\d+|true|false)$/.test(lexer.text))
    ) {
      throw lexer.impossible('unsupported_qasm', 'this condition cannot be kept. Write c == n, c != n, c[0] or !c[0].');
    }
    const word = operator ? lexer.advance() : '0';
    const equal = equals(members, BigInt(word === 'true' || (word !== 'false' && word)));
    const test = operator === '==' || isNegated ? equal : not(equal);
    lexer.expect(')');
    if (this.open.push({ bits: members, written: new Set() }) > MAX_NESTING) {
      throw lexer.tooLarge(`blocks are nested more than ${MAX_NESTING} deep`);
    }
    this.block(test, at);
    if (lexer.version !== 2 && lexer.accept('else')) this.block(not(test), at);
    this.open.pop();
  }

  private block(test: Test, at: number): void {
    const { lexer, test: outer } = this;
    const both = and(outer, test);
    if (both === undefined || both === false) {
      throw lexer.impossible('unsupported_qasm', 'this condition and those around it cannot be kept as one.', at);
    }
    this.test = both;
    if (!lexer.accept('{')) this.statement();
    else while (!lexer.accept('}')) if (!lexer.accept(';')) this.statement();
    this.test = outer;
  }
}
