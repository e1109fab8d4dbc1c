import type { Condition } from '../../circuit/circuit.js';

/** A test of measured bits, or its outcome where that is the same whatever they hold. */
export type Test = Condition | boolean;

/** Whether bits, the least significant first, spell a number. */
export function equals(bits: readonly number[], value: bigint): Test {
  if (value < 0n || value >> BigInt(bits.length) > 0n) return false;
  const digits = value.toString(2);
  const values = bits.map((_, i) => Number(digits[digits.length - 1 - i] ?? 0));
  // An alias may name a bit twice.
  return merge({ bits: [], values: [] }, { bits: [...bits], values });
}

export function not(test: Test): Test {
  if (typeof test === 'boolean') return !test;
  const { bits, values, negated } = test;
  if (negated) return { bits, values };
  return bits.length === 1 ? { bits, values: [1 - values[0]] } : { bits, values, negated: true };
}

function merge(a: Condition, b: Condition): Test {
  const wanted = new Map(a.bits.map((bit, i) => [bit, a.values[i]]));
  for (const [i, bit] of b.bits.entries()) {
    if (wanted.get(bit) === 1 - b.values[i]) return false;
    wanted.set(bit, b.values[i]);
  }
  return wanted.size === 0 || { bits: [...wanted.keys()], values: [...wanted.values()] };
}

/** What is left of `test` where `known`, which is not negated, holds. */
function given(test: Condition, known: Condition): Test {
  const both = merge(known, test);
  if (typeof both === 'boolean') return test.negated ? !both : both;
  const { length } = known.bits;
  const rest: Test = both.bits.length === length || {
    bits: both.bits.slice(length),
    values: both.values.slice(length),
  };
  return test.negated ? not(rest) : rest;
}

/** Both tests as one, if one can say it. */
export function and(a: Test, b: Test): Test | undefined {
  if (typeof a === 'boolean') return a && b;
  if (typeof b === 'boolean') return b && a;
  if (a.negated && b.negated) {
    // The one that rules out more is enough, if it rules out all that the other does.
    if (given(a, b) === false) return a;
    return given(b, a) === false ? b : undefined;
  }
  const [plain, other] = a.negated ? [b, a] : [a, b];
  const rest = given(other, plain);
  if (typeof rest === 'boolean') return rest && plain;
  return rest.negated ? undefined : merge(plain, rest);
}

export function or(a: Test, b: Test): Test | undefined {
  const neither = and(not(a), not(b));
  return neither === undefined ? undefined : not(neither);
}
