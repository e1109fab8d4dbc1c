import type { Condition } from '../../../circuit/circuit.js';
import type { Lexer } from '../lexer.js';

/** A Boolean function of measured bits: a node of an ordered decision diagram. Equal functions are equal numbers. */
export type Test = number;

export const NEVER: Test = 0;
export const ALWAYS: Test = 1;

const MAX_NODES = 2 ** 19;
const MAX_STEPS = 40_000_000;
/** The bits of one test. It bounds the recursion. */
export const MAX_TESTED_BITS = 1024;
const MAX_ALTERNATIVES = 64;
/** More than the measurements that a program may have. */
const VERSIONS = 2 ** 18;

/**
 * The tests of one program. A variable of theirs is a bit as it stood between two measurements, so a test keeps its
 * meaning when the bit changes, and can tell that it has.
 */
export class Decisions {
  private readonly lexer: Lexer;
  /** For each node: its variable, bit × VERSIONS + version, and where it leads when that is 0 and when it is 1. */
  private readonly variables = [Infinity, Infinity];
  private readonly lows = [NEVER, ALWAYS];
  private readonly highs = [NEVER, ALWAYS];
  private readonly nodes = new Map<number, Map<number, Test>>();
  private readonly versions = new Map<number, number>();
  private readonly chosen = new Map<string, Test>();
  private readonly written = new Map<Test, { conditions: Condition[]; variables: number[] }>();
  private steps = 0;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
  }

  /** Whether a bit is set, as it stands now. */
  isSet(bit: number): Test {
    return this.node(this.variableOf(bit), NEVER, ALWAYS);
  }

  overwrite(bit: number): void {
    this.versions.set(bit, (this.versions.get(bit) ?? 0) + 1);
  }

  not(test: Test): Test {
    return this.choose(test, NEVER, ALWAYS);
  }

  /** `yes` where `test` holds, and `no` elsewhere. */
  choose(test: Test, yes: Test, no: Test, depth: number = 0): Test {
    if (test === ALWAYS || yes === no) return yes;
    if (test === NEVER) return no;
    if (yes === ALWAYS && no === NEVER) return test;
    this.spend(1, depth);
    const { variables, lows, highs } = this;
    const top = Math.min(variables[test], variables[yes], variables[no]);
    const branch = (next: readonly Test[]): Test => {
      const follow = (node: Test): Test => (variables[node] === top ? next[node] : node);
      return this.choose(follow(test), follow(yes), follow(no), depth + 1);
    };
    if (lows[test] <= ALWAYS && highs[test] <= ALWAYS && top < Math.min(variables[yes], variables[no])) {
      return this.node(top, branch(lows), branch(highs));
    }
    const key = `${test} ${yes} ${no}`;
    const result = this.chosen.get(key) ?? this.node(top, branch(lows), branch(highs));
    if (this.chosen.set(key, result).size > MAX_NODES) throw this.tooLarge();
    return result;
  }

  /** Conditions on the bits as they stand now: exactly one holds where the test does, and none elsewhere. */
  conditions(test: Test, at: number): Condition[] {
    const known = this.written.get(test) ?? this.write(test, at);
    this.written.set(test, known);
    this.spend(known.variables.length);
    if (known.variables.every((variable) => variable === this.variableOf(bitOf(variable)))) return known.conditions;
    const finding =
      'this depends on a bit that was measured into again after it was read, so its condition cannot be kept';
    throw this.lexer.impossible('unsupported_qasm', `${finding}. Measure into another bit.`, at);
  }

  private write(test: Test, at: number): { conditions: Condition[]; variables: number[] } {
    const holding = this.paths(test, ALWAYS, MAX_ALTERNATIVES);
    const failing = holding?.length === 1 ? undefined : this.paths(test, NEVER, 1);
    const paths = failing ?? holding;
    if (!paths) {
      const finding = `this condition, with those around it, cannot be kept in ${MAX_ALTERNATIVES} comparisons of bits`;
      throw this.lexer.impossible('unsupported_qasm', `${finding}. Test fewer bits at once.`, at);
    }
    return {
      conditions: paths.map(({ variables, values }) => ({
        bits: variables.map(bitOf),
        values,
        ...(failing && { negated: true }),
      })),
      variables: [...new Set(paths.flatMap(({ variables }) => variables))],
    };
  }

  /** The ways from a test to an outcome, unless there are more than `limit`. */
  private paths(test: Test, outcome: Test, limit: number): { variables: number[]; values: number[] }[] | undefined {
    const found: { variables: number[]; values: number[] }[] = [];
    const [variables, values]: number[][] = [[], []];
    const walk = (node: Test): void => {
      this.spend(node === outcome ? values.length : 1, values.length);
      if (node === outcome) found.push({ variables: [...variables], values: [...values] });
      if (node <= ALWAYS || found.length > limit) return;
      variables.push(this.variables[node]);
      for (const value of [0, 1]) {
        values.push(value);
        if (found.length <= limit) walk((value ? this.highs : this.lows)[node]);
        values.pop();
      }
      variables.pop();
    };
    walk(test);
    return found.length > limit ? undefined : found;
  }

  private variableOf(bit: number): number {
    return bit * VERSIONS + (this.versions.get(bit) ?? 0);
  }

  private node(variable: number, low: Test, high: Test): Test {
    if (low === high) return low;
    this.spend(1);
    const level = this.nodes.get(variable) ?? new Map<number, Test>();
    const key = low * MAX_NODES + high;
    const known = level.get(key);
    if (known !== undefined) return known;
    const node = this.variables.length;
    if (node >= MAX_NODES) throw this.tooLarge();
    this.variables.push(variable);
    this.lows.push(low);
    this.highs.push(high);
    this.nodes.set(variable, level.set(key, node));
    return node;
  }

  /** Counts work on tests against the limit. */
  spend(steps: number, depth: number = 0): void {
    if (depth > MAX_TESTED_BITS) throw this.lexer.tooLarge(`a condition tests more than ${MAX_TESTED_BITS} bits`);
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw this.tooLarge();
  }

  private tooLarge(): Error {
    return this.lexer.tooLarge(
      `the conditions take more than ${MAX_NODES} decisions or ${MAX_STEPS} steps to work out`,
    );
  }
}

function bitOf(variable: number): number {
  return Math.floor(variable / VERSIONS);
}
