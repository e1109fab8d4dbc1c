import { quote } from '../../refusals.js';
import { type Lexer, MAX_NESTING } from '../lexer.js';
import { ALWAYS, type Decisions, NEVER, type Test } from './decisions.js';
import { type Expressions, isTypeName } from './expressions.js';
import type { Type, Value } from './values.js';
import type { Variables } from './variables.js';

/** What a block's statements need from the program around them. */
export interface Blocks {
  statement(): void;
  /** Runs `read` with a scope of its own for aliases. */
  scoped(read: () => void): void;
}

/** Unrolls loops, takes the branches that are known, and keeps the test under which the present statement runs. */
export class ControlFlow {
  guard: Test = ALWAYS;
  private readonly lexer: Lexer;
  private readonly expressions: Expressions;
  private readonly decisions: Decisions;
  private readonly variables: Variables;
  private readonly blocks: Blocks;
  /** The test under which the innermost loop runs. */
  private loopGuard?: Test;
  /** Set while the rest of a loop's body is being passed over. */
  private jump?: string;
  private depth = 0;

  constructor(lexer: Lexer, expressions: Expressions, variables: Variables, blocks: Blocks) {
    this.lexer = lexer;
    this.expressions = expressions;
    this.decisions = expressions.arithmetic.decisions;
    this.variables = variables;
    this.blocks = blocks;
  }

  /** Reads a statement of control flow, if one stands here. */
  read(): boolean {
    const { lexer } = this;
    const { at } = lexer;
    if (lexer.is('{')) this.body(ALWAYS);
    else if (lexer.accept('if')) this.readIf();
    else if (lexer.accept('switch')) this.readSwitch();
    else if (lexer.accept('for')) this.readFor(at);
    else if (lexer.accept('while')) this.readWhile(at);
    else if (lexer.accept('box')) this.readBox(at);
    else if (lexer.is('break') || lexer.is('continue')) this.readJump();
    else return false;
    return true;
  }

  private bracketedTest(): Test {
    this.lexer.expect('(');
    const test = this.expressions.test();
    this.lexer.expect(')');
    return test;
  }

  private readIf(): void {
    const { lexer } = this;
    const test = this.bracketedTest();
    this.body(test);
    if (lexer.version !== 2 && lexer.accept('else')) this.body(this.decisions.not(test));
  }

  private readSwitch(): void {
    const { lexer, expressions, decisions } = this;
    const { arithmetic } = expressions;
    lexer.expect('(');
    const value = expressions.value(false);
    lexer.expect(')');
    lexer.expect('{');
    let untaken = ALWAYS;
    while (!lexer.accept('}')) {
      let test = lexer.accept('default') ? ALWAYS : NEVER;
      if (test === NEVER) {
        lexer.expect('case');
        do
          test = decisions.choose(
            arithmetic.truth(arithmetic.binary('==', value, expressions.value(false))),
            ALWAYS,
            test,
          );
        while (lexer.accept(','));
      }
      this.body(decisions.choose(test, untaken, NEVER));
      untaken = decisions.choose(test, NEVER, untaken);
    }
  }

  private readBox(at: number): void {
    const { lexer } = this;
    lexer.warn('box', 'boxes were opened, so their timing is lost and gates may be merged across their edges.', at);
    if (lexer.is('[')) lexer.skipBrackets();
    this.body(ALWAYS);
  }

  private readFor(at: number): void {
    const { lexer, variables } = this;
    const type: Type = isTypeName(lexer.text) ? variables.readType() : { name: 'int' };
    const name = lexer.name();
    lexer.expect('in');
    const values = this.readValues(type);
    const start = lexer.at;
    for (const value of values) {
      variables.open();
      const counter = { type, value: variables.stored(value, type), isConstant: false, isCounter: true };
      variables.declare(name, { ...counter, guard: this.guard }, at);
      const goesOn = this.turn(start);
      variables.close();
      if (!goesOn) break;
    }
    this.skip();
  }

  /** `{a, b}`, `[first:last]`, `[first:step:last]`, or the bits of a value. */
  private readValues(type: Type): Iterable<Value> {
    const { lexer, expressions } = this;
    if (lexer.accept('{')) return lexer.list('}', () => this.variables.readValue(type));
    if (!lexer.accept('[')) {
      const bits = expressions.value(false);
      const length = bits.kind === 'measured' ? bits.digits.length : bits.kind === 'bit' ? bits.size : undefined;
      if (length === undefined)
        throw lexer.invalid('a loop runs over a range such as [0:3], a set such as {0, 2}, or bits.');
      return Array.from({ length }, (_, i) => expressions.arithmetic.bit(bits, i));
    }
    const parts = [expressions.integer()];
    while (parts.length < 3 && lexer.accept(':')) parts.push(expressions.integer());
    const [first, step, last] = parts.length === 3 ? parts : [parts[0], 1, parts[1]];
    if (last === undefined || step === 0)
      throw lexer.invalid('write a range as [first:last] or [first:step:last], with a step that is not 0.');
    lexer.expect(']');
    return range(BigInt(first), BigInt(step), BigInt(last));
  }

  private readWhile(at: number): void {
    const { lexer } = this;
    const start = lexer.at;
    for (;;) {
      const test = this.bracketedTest();
      if (test === NEVER) break;
      if (test !== ALWAYS) {
        const finding = '`while` repeats gates as often as measurements decide, which no circuit of fixed length does';
        throw lexer.impossible('not_unitary', `${finding}. Write a \`for\` loop around an \`if\`.`, at);
      }
      if (!this.turn(lexer.at)) break;
      lexer.rewind(start);
    }
    this.skip();
  }

  /** Runs a loop's body once, and goes back to its start. Returns whether the loop goes on. */
  private turn(start: number): boolean {
    const outer = this.loopGuard;
    this.loopGuard = this.guard;
    this.body(ALWAYS);
    this.loopGuard = outer;
    const { jump } = this;
    this.jump = undefined;
    this.lexer.rewind(start);
    return jump !== 'break';
  }

  private readJump(): void {
    const { lexer } = this;
    const word = quote(lexer.text);
    if (this.loopGuard === undefined) throw lexer.invalid(`${word} stands outside a loop. Remove it.`);
    if (this.loopGuard !== this.guard) {
      const finding = `${word} depends on a measurement here, so the loop cannot be unrolled`;
      throw lexer.impossible('not_unitary', `${finding}. Put the rest of its body under an \`if\`.`);
    }
    this.jump = lexer.advance();
    lexer.expect(';');
  }

  /** A block or a single statement, which runs where `test` holds. */
  private body(test: Test): void {
    const { lexer, guard, variables, blocks } = this;
    const inner = this.jump ? NEVER : this.decisions.choose(guard, test, NEVER);
    if (inner === NEVER) {
      this.skip();
      return;
    }
    this.enter();
    this.guard = inner;
    variables.open();
    blocks.scoped(() => {
      if (!lexer.accept('{')) blocks.statement();
      else {
        while (!lexer.accept('}')) {
          if (this.jump) this.skip();
          else if (!lexer.accept(';')) blocks.statement();
        }
      }
    });
    variables.close();
    this.guard = guard;
    this.depth--;
  }

  /** Passes over a block or a statement that does not run. */
  private skip(): void {
    const { lexer } = this;
    this.enter();
    const head = lexer.version === 2 ? '' : lexer.text;
    if (lexer.is('{')) lexer.skipBrackets();
    else if (['pragma', '#', '@'].includes(head)) lexer.restOfLine();
    else if (['if', 'switch', 'while', 'box', 'for'].includes(head)) {
      if (head === 'for') lexer.skipTo('in');
      lexer.advance();
      if (head === 'for' && lexer.kind === 'name') lexer.advance();
      else if (head === 'for' && lexer.is('{')) lexer.skipBrackets();
      if (lexer.is('(') || lexer.is('[')) lexer.skipBrackets();
      this.skip();
      if (head === 'if' && lexer.accept('else')) this.skip();
    } else {
      lexer.skipTo(';');
      lexer.advance();
    }
    this.depth--;
  }

  private enter(): void {
    if (++this.depth > MAX_NESTING) throw this.lexer.tooLarge(`blocks are nested more than ${MAX_NESTING} deep`);
  }
}

function* range(first: bigint, step: bigint, last: bigint): Generator<Value> {
  for (let value = first; step > 0n ? value <= last : value >= last; value += step) yield { kind: 'int', value };
}
