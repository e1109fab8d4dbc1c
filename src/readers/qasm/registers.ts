import type { Register } from '../../circuit/circuit.js';
import { quote } from '../refusals.js';
import type { Expressions } from './classical/expressions.js';
import { type Lexer, MAX_DECLARED_QUBITS } from './lexer.js';

export type Sort = 'qubit' | 'bit';

/** Qubits or bits by their numbers. A gate is repeated over all those of a register or slice. */
export interface Operand {
  members: number[];
  isSingle: boolean;
}

const LIMITS: Readonly<Record<Sort, number>> = { qubit: MAX_DECLARED_QUBITS, bit: 16_384 };
/** Slices and aliases are written out as they are read, so what they name in all is bounded. */
const MAX_SLICED = 1_000_000;

/** A program's qubits and bits, and the ways of referring to them. */
export class Registers {
  readonly declared: Record<Sort, Register[]> = { qubit: [], bit: [] };
  readonly counts: Record<Sort, number> = { qubit: 0, bit: 0 };
  private readonly names = new Map<string, Operand & { sort: Sort }>();
  private readonly lexer: Lexer;
  private readonly expressions: Expressions;
  /** The aliases of the innermost open block. */
  private local?: string[];
  private isPhysical = false;
  private sliced = 0;

  constructor(lexer: Lexer, expressions: Expressions) {
    this.lexer = lexer;
    this.expressions = expressions;
  }

  sortOf(name: string): Sort | undefined {
    return this.names.get(name)?.sort;
  }

  /** Without a size, it is OpenQASM 3's lone qubit or bit. */
  declare(sort: Sort, name: string, size: number | undefined, at: number): Operand {
    const count = size ?? 1;
    if (count < 0) throw this.lexer.invalid(`register ${quote(name)} has size ${count}. Give a positive size.`, at);
    if (sort === 'qubit' && this.isPhysical) throw this.mixed(at);
    const first = this.grow(sort, this.counts[sort] + count, at);
    const operand = { members: Array.from({ length: count }, (_, i) => first + i), isSingle: size === undefined };
    this.define(sort, name, operand, at);
    if (count > 0) this.declared[sort].push({ name, size: count });
    return operand;
  }

  /** The rest of `let name = a[0:1] ++ b;`. */
  readAlias(at: number): void {
    const { lexer } = this;
    const name = lexer.name();
    lexer.expect('=');
    const sort = this.sortOf(lexer.text) ?? 'qubit';
    let operand = this.read(sort);
    while (lexer.accept('++')) {
      operand = { members: this.counted(operand.members.concat(this.read(sort).members)), isSingle: false };
    }
    lexer.expect(';');
    this.define(sort, name, operand, at);
    this.local?.push(name);
  }

  /** Forgets the aliases that are made during `read`. */
  scoped(read: () => void): void {
    const outer = this.local;
    const local: string[] = [];
    this.local = local;
    read();
    for (const name of local) this.names.delete(name);
    this.local = outer;
  }

  read(sort: Sort): Operand {
    const { lexer } = this;
    const { at } = lexer;
    if (sort === 'qubit' && lexer.kind === 'physical') return this.physical(Number(lexer.advance().slice(1)), at);
    if (lexer.kind !== 'name') throw lexer.unexpected(`a ${sort}`);
    const name = lexer.advance();
    const register = this.names.get(name);
    if (register?.sort !== sort) {
      const known = this.declared[sort].slice(0, 8).map((other) => quote(other.name));
      const remedy = `Declare it with ${sort === 'qubit' ? 'qreg' : 'creg'}${known.length ? `, or use ${known.join(', ')}` : ''}.`;
      throw lexer.invalid(`${quote(name)} is not a declared register of ${sort}s. ${remedy}`, at);
    }
    if (!lexer.accept('[')) return register;
    if (lexer.isPlainIndex() && Number(lexer.text) < register.members.length) {
      const member = register.members[Number(lexer.advance())];
      lexer.advance();
      return { members: [member], isSingle: true };
    }
    const { members: indices, isSingle } = this.indices(name, register.members.length);
    lexer.expect(']');
    return { members: indices.map((index) => register.members[index]), isSingle };
  }

  /** Qubit `qubit` as the program would write it. */
  describe(qubit: number): string {
    if (this.isPhysical) return `$${qubit}`;
    let index = qubit;
    for (const { name, size } of this.declared.qubit) {
      if (index < size) return `${name.slice(0, 40)}[${index}]`;
      index -= size;
    }
    return `qubit ${qubit}`;
  }

  /** `i`, `{i, j}`, `first:last` or `first:step:last`. A range includes its last; OpenQASM 3 counts back from −1. */
  private indices(name: string, size: number): Operand {
    const { lexer } = this;
    const inRange = (index: number): number => {
      if (index < size && index >= (lexer.version === 2 ? 0 : -size)) return index < 0 ? index + size : index;
      const finding = `index ${index} is out of range: register ${quote(name)} has size ${size}`;
      throw lexer.invalid(`${finding}. Use 0 to ${size - 1}, or declare it larger.`);
    };
    if (lexer.accept('{'))
      return { members: lexer.list('}', () => inRange(this.expressions.integer())), isSingle: false };
    const bound = (): number | undefined => (lexer.is(':') || lexer.is(']') ? undefined : this.expressions.integer());
    const parts = [bound()];
    while (parts.length < 3 && lexer.accept(':')) parts.push(bound());
    if (parts.length === 1 && parts[0] !== undefined) return { members: [inRange(parts[0])], isSingle: true };
    const step = (parts.length === 3 ? parts[1] : undefined) ?? 1;
    const [first, last] = [inRange(parts[0] ?? (step > 0 ? 0 : -1)), inRange(parts.at(-1) ?? (step > 0 ? -1 : 0))];
    const length = Math.floor((last - first) / step) + 1;
    if (parts.length === 1 || step === 0 || length < 1) {
      throw lexer.invalid(`this range of ${quote(name)} is empty. Write it as first:last or first:step:last.`);
    }
    return { members: this.counted(Array.from({ length }, (_, i) => first + i * step)), isSingle: false };
  }

  private counted(members: number[]): number[] {
    this.sliced += members.length;
    if (this.sliced > MAX_SLICED) throw this.lexer.tooLarge(`slices and aliases name over ${MAX_SLICED} qubits`);
    return members;
  }

  /** Physical qubits become one register, just large enough to keep their numbers. */
  private physical(qubit: number, at: number): Operand {
    if (!this.isPhysical && this.counts.qubit > 0) throw this.mixed(at);
    this.isPhysical = true;
    this.grow('qubit', Math.max(this.counts.qubit, qubit + 1), at);
    this.declared.qubit[0] = { name: 'q', size: this.counts.qubit };
    return { members: [qubit], isSingle: true };
  }

  private mixed(at: number): Error {
    return this.lexer.invalid('physical qubits ($0) and declared ones are mixed. Use one kind throughout.', at);
  }

  /** Returns the count before. */
  private grow(sort: Sort, count: number, at: number): number {
    const before = this.counts[sort];
    if (count > LIMITS[sort])
      throw this.lexer.tooLarge(`${count} ${sort}s are declared, more than ${LIMITS[sort]}`, at);
    this.counts[sort] = count;
    return before;
  }

  private define(sort: Sort, name: string, operand: Operand, at: number): void {
    if (this.names.has(name)) throw this.lexer.invalid(`${quote(name)} is declared twice. Rename one of them.`, at);
    if (this.names.size >= LIMITS.bit) throw this.lexer.tooLarge(`there are more than ${LIMITS.bit} registers`, at);
    this.names.set(name, { ...operand, sort });
  }
}
