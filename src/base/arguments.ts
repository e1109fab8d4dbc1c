// JavaScript drops an argument that a function does not name. The package's exports refuse it instead.

import { malformed } from './input-error.js';
import { show, suggest } from './suggest.js';

/** What one parameter takes: any `value`, or an object of settings with these keys. */
export type Parameter = 'value' | readonly string[];

type Callable = (...args: never[]) => unknown;

type OneEach<List extends unknown[]> = { [Index in keyof List]: Parameter };

/** An entry for each parameter, so that a function cannot gain one without its guard. */
export type Signature<Call extends Callable> = OneEach<Required<Parameters<Call>>>;

type Signatures<Instance> = {
  [Name in keyof Instance as Instance[Name] extends Callable ? Name : never]: Instance[Name] extends Callable
    ? Signature<Instance[Name]>
    : never;
};

/** The keys of a type of settings, which must all be given. */
export function keysOf<Settings>(keys: Record<keyof Settings, true>): string[] {
  return Object.keys(keys);
}

export function refuseArgument(message: string): never {
  throw malformed('invalid_argument', message);
}

/** Whether a callback was given these by `map`, `reduce`, `forEach` or their like. */
function isIteration(args: readonly unknown[]): boolean {
  const [item, key, collection] = [args.at(-3), args.at(-2), args.at(-1)];
  if (item === undefined || typeof collection !== 'object' || collection === null) return false;
  if (collection instanceof Map) return collection.get(key) === item;
  if (collection instanceof Set) return key === item && collection.has(item);
  // An object of settings may hold an earlier argument by chance.
  if (!Array.isArray(collection) && args.length > 3) return false;
  return (typeof key === 'number' || typeof key === 'string') && Reflect.get(collection, key) === item;
}

/**
 * The arguments without those that iteration adds: a key and its collection, or, after the first `count`, the lone
 * index that `Array.from` and iterators give.
 */
export function meantArguments(args: readonly unknown[], count: number): unknown[] {
  if (isIteration(args)) return args.slice(0, -2);
  const last = args.at(-1);
  const endsInIndex = args.length === count + 1 && Number.isInteger(last) && Number(last) >= 0;
  return args.slice(0, endsInIndex ? count : args.findLastIndex((arg) => arg !== undefined) + 1);
}

function checkSettings(name: string, position: number, settings: unknown, keys: readonly string[]): void {
  if (settings === undefined || settings === null) return;
  if (typeof settings !== 'object' || Array.isArray(settings)) {
    refuseArgument(`Argument ${position} of ${name} is ${show(settings)}. Give an object of { ${keys.join(', ')} }.`);
  }
  const [unknown] = Object.entries(settings).find(([key, value]) => value !== undefined && !keys.includes(key)) ?? [];
  if (unknown === undefined) return;
  refuseArgument(`Argument ${position} of ${name} has no setting ${show(unknown)}. ${suggest(unknown, keys)}`);
}

/** Returns the arguments that were meant, and refuses any that `name` would ignore. */
export function checkArguments(name: string, args: readonly unknown[], signature: readonly Parameter[]): unknown[] {
  const { length } = signature;
  const meant = meantArguments(args, length);
  if (meant.length > length) {
    const most = length === 0 ? 'no arguments' : `at most ${length} argument${length === 1 ? '' : 's'}`;
    refuseArgument(`${name} takes ${most}, but argument ${meant.length} is ${show(meant.at(-1))}. Leave it out.`);
  }
  signature.forEach((parameter, i) => {
    if (parameter !== 'value') checkSettings(name, i + 1, meant[i], parameter);
  });
  return meant;
}

function guard(name: string, call: Callable, signature: readonly Parameter[]): Callable {
  function checked(this: unknown, ...args: unknown[]): unknown {
    try {
      return Reflect.apply(call, this, checkArguments(name, args, signature));
    } catch (error) {
      if (Reflect.get(call, Symbol.toStringTag) === 'AsyncFunction') return Promise.reject(error);
      throw error;
    }
  }
  return Object.defineProperties(checked, { name: { value: call.name }, length: { value: call.length } });
}

/** The function, refusing what it would ignore. An asynchronous one rejects. */
export function guarded<Call extends Callable>(call: Call, ...signature: Signature<Call>): Call {
  return guard(call.name, call, signature) as Call;
}

/** The same for the methods of a prototype or a class, in place. `owner` names it in refusals. */
export function guardMethods<Instance extends object>(
  owner: string,
  instance: Instance,
  signatures: Signatures<Instance>,
): void {
  for (const [name, signature] of Object.entries<Parameter[]>(signatures as Record<string, Parameter[]>)) {
    Reflect.set(instance, name, guard(`${owner}.${name}`, Reflect.get(instance, name) as Callable, signature));
  }
}
