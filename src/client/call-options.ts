// The client stands alone, so that a browser can load its folder. This is its own check for arguments that it would
// ignore: it refuses one whose loss could change the answer, and passes over the rest.

import type { ResultOptions, Submission, SubmitOptions } from './types.js';

/** One object of these may serve for a series of calls, so every call takes them all. */
const SHARED: (keyof SubmitOptions | keyof ResultOptions | 'matrices')[] = [
  'signal',
  'waitSeconds',
  'idempotencyKey',
  'partial',
  'matrices',
];

/** The fields of a request that say what is asked for. */
const REQUESTED: (keyof Submission | keyof NonNullable<Submission['options']>)[] = [
  ...(['options', 'project', 'start', 'handle_existing', 'compiler', 'gateset', 'layout', 'barriers'] as const),
  ...(['threshold', 'timeout', 'weight_limit', 'goal_weight', 'effort', 'seed', 'endianness', 'normalize'] as const),
  ...(['structure', 'objective', 'error_func', 'eval_func', 'post_processors'] as const),
];

/** Whether a key that a method does not take would have changed its answer. `before` are the other arguments. */
type IsLost = (key: string, options: Record<string, unknown>, before: unknown[]) => boolean;

/** It belongs in the request just before the options, which lacks it. */
export const belongsInRequest: IsLost = (key, _, before) => {
  const request = Object(before.at(-1));
  return REQUESTED.some((field) => field === key) && !(key in request || key in Object(request.options));
};

/** It picks compilations, where the call acts on a whole project. */
export const picksCompilations: IsLost = (key, options, [project]) =>
  /^(?:names?|ids?)$/.test(key) && options[key] !== project;

/** It stands for a language, and none is given. */
export const namesLanguage: IsLost = (key, { language, dictionary }) =>
  /^(?:lang|dict|assembler$|form(?:at)?$)/i.test(key) && !language && !dictionary;

const warned = new Set<string>();

function passOver(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  if (typeof globalThis.process?.emitWarning === 'function')
    process.emitWarning(message, { code: 'GATEWRIGHT_IGNORED_ARGUMENT' });
  else console.warn(message);
}

const complaint = (name: string, found: string, keys: readonly string[]): string =>
  `${name} was given ${found} that it does not take. Its last is an object of { ${keys.join(', ')} }.`;

const straysOf = (options: unknown, keys: readonly string[]): string[] =>
  Object.entries(options ?? {}).flatMap(([key, value]) => (value === undefined || keys.includes(key) ? [] : [key]));

/** Warns of what looks like a mistake in `args`, which should be one object with some of these keys. */
export function warnOfIgnored(name: string, [options = {}, ...surplus]: unknown[], keys: readonly string[]): void {
  // `Array.from` gives an index, which cannot be told from a number that was meant.
  if (!options || options === 1) return;
  if (typeof options !== 'object' || surplus.some(Boolean)) {
    passOver(complaint(name, 'an argument', keys));
    return;
  }
  const plain = (key: string): string => key.toLowerCase().replaceAll('_', '');
  const isUsed = keys.some((key) => key in options);
  const odd = straysOf(options, keys).find((stray) => !isUsed || keys.map(plain).includes(plain(stray)));
  if (odd) passOver(complaint(name, `the option "${odd}"`, keys));
}

/** Makes methods check their options, which follow `position` other arguments and may have `own` keys. */
export function guardOptions<Instance extends object>(
  prototype: Instance,
  position: number,
  methods: (keyof Instance & string)[],
  own: readonly string[] = [],
  losses: readonly IsLost[] = [],
): void {
  const keys = [...own, ...SHARED];
  function findLost(args: unknown[]): string | undefined {
    const rest = args.slice(position);
    // A second id, a name or a language.
    if (position > 0 && rest.some((arg) => (arg && typeof arg === 'string') || Array.isArray(arg)))
      return 'an argument';
    const isLost = (key: string): boolean => losses.some((test) => test(key, Object(rest[0]), args.slice(0, position)));
    const lost = straysOf(rest[0], keys).find(isLost);
    return lost && `the option "${lost}"`;
  }
  for (const name of methods) {
    const method = prototype[name] as (...args: unknown[]) => unknown;
    Reflect.set(prototype, name, function (this: Instance, ...args: unknown[]): unknown {
      // `map` and `forEach` add a key and their collection.
      const collection = args[position + 1];
      const isIteration = typeof collection === 'object' && Symbol.iterator in Object(collection);
      const meant = isIteration ? args.slice(0, position) : args;
      const lost = findLost(meant);
      if (!lost) {
        warnOfIgnored(name, meant.slice(position), keys);
        return method.apply(this, meant);
      }
      const error = new TypeError(complaint(name, lost, keys));
      if (Reflect.get(method, Symbol.toStringTag) === 'AsyncGeneratorFunction') throw error;
      return Promise.reject(error);
    });
  }
}
