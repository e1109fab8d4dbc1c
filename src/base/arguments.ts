// JavaScript drops an argument that a function does not name. The package's exports refuse one whose loss could change
// the answer, and pass over the rest, since callers hand them larger objects and use them as callbacks.

import { distance } from 'fastest-levenshtein';
import { malformed } from './input-error.js';
import { show } from './suggest.js';

/** What the loss of a setting can do: go unnoticed and change the answer, or at worst cause an error. */
type Loss = 'silent' | 'harmless';

/** What one parameter takes: any `value`, or an object of settings with these keys. */
export type Parameter = 'value' | Readonly<Record<string, Loss>>;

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
export function keysOf<Settings>(keys: Record<keyof Settings, Loss>): Record<string, Loss> {
  return keys;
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

const warned = new Set<string>();

function passOver(message: string): void {
  if (!warned.has(message)) process.emitWarning(message, { code: 'GATEWRIGHT_IGNORED_ARGUMENT' });
  warned.add(message);
}

function isSlip(given: string, key: string): boolean {
  const [a, b] = [given, key].map((text) => text.toLowerCase().replace(/[_-]/g, ''));
  return distance(a, b) <= (b.length > 8 ? 2 : b.length > 4 ? 1 : 0);
}

function checkSettings(name: string, position: number, settings: unknown, losses: Record<string, Loss>): void {
  if (settings === undefined || settings === null) return;
  const keys = Object.keys(losses);
  const subject = `Argument ${position} of ${name}`;
  const remedy = `Give an object of { ${keys.join(', ')} }.`;
  if (typeof settings !== 'object' || Array.isArray(settings)) {
    // `Array.from` gives an index here, which cannot be told from a number that was meant.
    const mayBeIndex = position === 2 && Number.isInteger(settings);
    if (!settings || (mayBeIndex && settings === 1)) return;
    if (!mayBeIndex && Object.values(losses).includes('silent')) {
      refuseArgument(`${subject} is ${show(settings)}. ${remedy}`);
    }
    passOver(`${subject} is a bare value, and is ignored. ${remedy}`);
    return;
  }
  const unset = keys.filter((key) => Reflect.get(settings, key) === undefined);
  const strays = Object.keys(settings).filter((key) => !keys.includes(key) && Reflect.get(settings, key) !== undefined);
  for (const stray of strays) {
    const finding = `${subject} has no setting ${show(stray)}.`;
    const meant = unset.find((key) => isSlip(stray, key));
    if (meant) (losses[meant] === 'silent' ? refuseArgument : passOver)(`${finding} Did you mean "${meant}"?`);
    else if (stray === strays[0] && unset.length === keys.length) passOver(`${finding} ${remedy}`);
  }
}

/** Returns the arguments that were meant, and refuses any whose loss could change the answer of `name`. */
export function checkArguments(name: string, args: readonly unknown[], signature: readonly Parameter[]): unknown[] {
  const { length } = signature;
  const meant = meantArguments(args, length);
  // A function without parameters has one answer, whatever a promise or an event hands it.
  const surplus = length === 0 ? -1 : meant.findIndex((arg, i) => i >= length && arg !== undefined && arg !== null);
  if (surplus >= 0) {
    const most = `at most ${length} argument${length === 1 ? '' : 's'}`;
    refuseArgument(`${name} takes ${most}, but argument ${surplus + 1} is ${show(meant[surplus])}. Leave it out.`);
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

/** The function, with its arguments checked. An asynchronous one rejects. */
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
