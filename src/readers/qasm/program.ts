import { quote } from '../refusals.js';
import { AngleParser } from './angles.js';
import { Branches } from './branches.js';
import { Definitions, repeats, STANDARD_GATES } from './definitions.js';
import { type Lexer, MAX_GATES } from './lexer.js';
import { type Operand, Registers, type Sort } from './registers.js';
import { type Listener, MAX_MATRIX_QUBITS } from './survey.js';

/** Calls and terms that an expansion may go through: a hundred for each gate that is allowed. */
const MAX_WORK = 100 * MAX_GATES;
const MAX_MEASUREMENTS = MAX_GATES;
const MAX_CONSTANTS = 16_384;

const NOT_UNITARY: ReadonlyMap<string, string> = new Map([
  [
    'while',
    '`while` repeats gates as often as measurements decide, which no circuit of fixed length does. Write `if`s.',
  ],
  ['switch', '`switch` cannot be kept. Write it with `if`.'],
]);
const UNSUPPORTED = /^(?:for|def|defcal|defcalgrammar|cal|box|extern|array|complex|bool|duration|stretch|output|end)$/;

/** The gates and the work that expanding calls takes. */
export interface Spending {
  gates: number;
  work: number;
}

/** Reads a program statement by statement and hands on each gate call, so that none has to be kept. */
export class ProgramReader {
  readonly spent: Spending = { gates: 0, work: 0 };
  readonly registers: Registers;
  readonly keepsBarriers: boolean;
  private readonly lexer: Lexer;
  private readonly angles: AngleParser;
  private readonly definitions: Definitions;
  private readonly branches: Branches;
  private readonly listener: Listener;
  private measured = 0;

  constructor(lexer: Lexer, listener: Listener, keepsBarriers: boolean) {
    this.lexer = lexer;
    this.angles = new AngleParser(lexer);
    this.registers = new Registers(lexer, this.angles);
    this.definitions = new Definitions(lexer, this.angles, STANDARD_GATES, keepsBarriers);
    this.branches = new Branches(lexer, this.registers, () => this.statement());
    this.listener = listener;
    this.keepsBarriers = keepsBarriers;
  }

  read(): void {
    const { lexer } = this;
    if (/^openqasm$/i.test(lexer.text)) this.header();
    while (lexer.kind !== 'end') if (!lexer.accept(';')) this.statement();
    if (this.registers.counts.qubit === 0)
      throw lexer.invalid('the program declares no qubits. Add a line such as qreg q[2];');
  }

  private header(): void {
    const { lexer } = this;
    lexer.advance();
    if (!/^[23](?:\.\d+)?$/.test(lexer.text)) throw lexer.unexpected('version 2.0 or 3');
    lexer.version = Number(lexer.advance()[0]);
    lexer.expect(';');
  }

  private statement(): void {
    const { lexer } = this;
    const { text, at } = lexer;
    // OpenQASM 2 leaves most keywords of 3 free to name gates.
    const isModern = lexer.version !== 2 && !this.definitions.own.has(text);
    const fault = NOT_UNITARY.get(text);
    if (fault && !this.definitions.own.has(text)) throw lexer.impossible('not_unitary', fault);
    if (text === 'barrier') this.barrier();
    else if (text === 'if' && !this.definitions.own.has(text)) this.branches.readIf();
    else if (lexer.accept('include')) this.include();
    else if (lexer.accept('qreg')) this.oldDeclaration('qubit', at);
    else if (lexer.accept('creg')) this.oldDeclaration('bit', at);
    else if (text === 'gate' || text === 'opaque') this.definitions.define(lexer.advance() === 'opaque', at);
    else if (text === 'measure') this.measure();
    else if (/^openqasm$/i.test(text)) throw lexer.invalid('a second program begins here. Send one at a time.');
    else if (!isModern || !this.modernStatement()) this.call();
  }

  /** Reads a statement that only OpenQASM 3 has, if one stands here. */
  private modernStatement(): boolean {
    const { lexer } = this;
    const { text, at } = lexer;
    if (STANDARD_GATES.has(text) && text !== 'delay' && !this.registers.sortOf(text)) return false;
    if (UNSUPPORTED.test(text) || text === 'input') {
      const remedy = text === 'input' ? 'Give its parameters values first.' : 'Write the gates out.';
      throw lexer.impossible('unsupported_qasm', `\`${text}\` is outside the gate-only part of OpenQASM 3. ${remedy}`);
    }
    if (text === 'qubit' || text === 'bit') this.declaration(text, at);
    else if (/^(?:const|float|angle|u?int)$/.test(text)) this.constant();
    else if (lexer.accept('let')) this.registers.readAlias(at);
    else if (text === 'delay') this.delay();
    else if (text === 'pragma' || text === '#' || text === '@') this.directive(at);
    else if (this.registers.sortOf(text) === 'bit' && !this.isGateCall(text)) {
      const bits = this.registers.read('bit');
      lexer.expect('=');
      this.measure(bits);
    } else return false;
    return true;
  }

  /** A register of bits may share its name with a standard gate; only an assignment goes on with `[` or `=`. */
  private isGateCall(name: string): boolean {
    return STANDARD_GATES.has(name) && !this.lexer.isFollowedBy(/\s*[[=]/y);
  }

  /** No file is ever opened: the standard libraries are built in. */
  private include(): void {
    const { lexer } = this;
    if (lexer.kind !== 'string') throw lexer.unexpected('a file name in quotes');
    if (!/["'/\\](?:qelib1|stdgates)\.inc["']$/.test(lexer.text)) {
      const finding = `${quote(lexer.text.slice(1, -1))} cannot be included: only qelib1.inc and stdgates.inc are known`;
      throw lexer.impossible('unsupported_qasm', `${finding}. Paste its definitions into the program.`);
    }
    lexer.advance();
    lexer.expect(';');
  }

  private size(): number | undefined {
    if (!this.lexer.accept('[')) return undefined;
    const size = this.angles.integer();
    this.lexer.expect(']');
    return size;
  }

  private oldDeclaration(sort: Sort, at: number): void {
    this.registers.declare(sort, this.lexer.name(), this.size(), at);
    this.lexer.expect(';');
  }

  private declaration(sort: Sort, at: number): void {
    const { lexer } = this;
    lexer.advance();
    const size = this.size();
    const operand = this.registers.declare(sort, lexer.name(), size, at);
    if (sort === 'bit' && lexer.accept('=')) this.measure(operand);
    else lexer.expect(';');
  }

  /** A variable can never be assigned again, so it is as good as a constant. */
  private constant(): void {
    const { lexer, angles } = this;
    lexer.accept('const');
    if (!/^(?:float|angle|u?int)$/.test(lexer.text)) throw lexer.unexpected('float, angle, int or uint');
    const type = lexer.advance();
    const bits = this.size();
    if (type === 'angle' && bits !== undefined && bits < 53) {
      lexer.warn('angle', `an angle of ${bits} bits was read at full precision.`);
    }
    if (angles.constants.has(lexer.text)) throw lexer.invalid(`${quote(lexer.text)} is declared twice. Rename one.`);
    if (angles.constants.size >= MAX_CONSTANTS) throw lexer.tooLarge(`there are over ${MAX_CONSTANTS} constants`);
    const name = lexer.name();
    lexer.expect('=');
    const isInteger = type.endsWith('int');
    const value = isInteger ? angles.integer() : Number(angles.read());
    // An angle lies in [0, 2π), which changes the sign of a rotation by it.
    const turns = type === 'angle' ? Math.floor(value / (2 * Math.PI)) : 0;
    angles.constants.set(name, { value: value - 2 * Math.PI * turns, isInteger });
    lexer.expect(';');
  }

  private delay(): void {
    const { lexer } = this;
    lexer.warn('delay', 'delays were dropped.');
    lexer.advance();
    lexer.expect('[');
    while (!lexer.is(']') && !lexer.is(';') && lexer.kind !== 'end') lexer.advance();
    lexer.expect(']');
    lexer.list(';', () => this.registers.read('qubit'));
  }

  /** Braket's pragmas can stand for a gate or for noise, which must not vanish. */
  private directive(at: number): void {
    const { lexer } = this;
    const line = lexer.restOfLine().trim();
    if (/^#?pragma\s+braket\s+(?:unitary|noise)/.test(line)) {
      throw lexer.impossible('unsupported_qasm', `${quote(line)} cannot be read. Write it as gates, or remove it.`, at);
    }
    lexer.warn('pragma', 'pragmas and annotations were ignored.', at);
  }

  private barrier(): void {
    const { registers, spent } = this;
    const call = this.definitions.readBarrier(() => registers.read('qubit').members, registers.counts.qubit);
    if (!call) return;
    spent.work += call.gate.work;
    checkSpending(spent, this.lexer, call.at);
    this.listener.call(call);
  }

  private measure(assigned?: Operand): void {
    const { lexer, registers } = this;
    const { at } = lexer;
    lexer.expect('measure');
    const qubits = registers.read('qubit').members;
    const bits = (assigned ?? (lexer.accept('->') ? registers.read('bit') : undefined))?.members;
    lexer.expect(';');
    if (bits && bits.length !== qubits.length) {
      throw lexer.invalid(`${qubits.length} qubits are measured into ${bits.length} bits. Give as many of each.`, at);
    }
    this.measured += qubits.length;
    if (this.measured > MAX_MEASUREMENTS) throw lexer.tooLarge(`there are over ${MAX_MEASUREMENTS} measurements`, at);
    qubits.forEach((qubit, i) => {
      this.listener.measure({ qubit, bit: bits?.[i], condition: this.branches.condition(at), at });
      if (bits) this.branches.write(bits[i]);
    });
  }

  private call(): void {
    const { lexer, spent } = this;
    if (lexer.kind !== 'name') throw lexer.unexpected('a statement');
    const head = this.definitions.readHead();
    const operands = lexer.list(';', () => this.registers.read('qubit'));
    const sizes = operands.filter(({ isSingle }) => !isSingle).map(({ members }) => members.length);
    if (sizes.some((size) => size !== sizes[0])) {
      const finding = `gate ${quote(head.name)} is given registers of sizes ${sizes.slice(0, 8).join(', ')}`;
      throw lexer.invalid(`${finding}. Give registers of one size, or single qubits.`, head.at);
    }
    const count = head.gate.qubits + head.controls.length === 0 ? 1 : (sizes[0] ?? 1);
    spent.gates += count * repeats(head) * head.gate.size;
    spent.work += count * repeats(head) * head.gate.work;
    if (operands.length > MAX_MATRIX_QUBITS) spent.work += count * operands.length;
    checkSpending(spent, lexer, head.at);
    for (let i = 0; i < count; i++) {
      const qubits = operands.map(({ members, isSingle }) => members[isSingle ? 0 : i]);
      this.listener.call(this.definitions.withQubits(head, qubits), this.branches.condition(head.at));
    }
  }
}

/** Written so that a count which overflowed to NaN is refused too. */
export function checkSpending({ gates, work }: Spending, lexer: Lexer, at: number): void {
  if (!(gates <= MAX_GATES)) throw lexer.tooLarge('the program expands to more than 200,000 gates', at);
  if (!(work <= MAX_WORK)) throw lexer.tooLarge(`expanding the program takes more than ${MAX_WORK} steps`, at);
}
