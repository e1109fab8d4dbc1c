// The client stands alone, so that a browser can load its folder. This is its own check for arguments that it would ignore.

import type { ResultOptions, SubmitOptions } from './types.js';

/** One object of these may serve for a series of calls, so every call takes them all. */
const SHARED: (keyof SubmitOptions | keyof ResultOptions | 'matrices')[] = [
  'signal',
  'waitSeconds',
  'idempotencyKey',
  'partial',
  'matrices',
];

/** Throws unless `args` is at most one object, with no keys but these. */
export function checkOptions(name: string, [options = {}, ...surplus]: unknown[], keys: readonly string[]): void {
  const isObject = typeof options === 'object' && options !== null;
  const [unknown] =
    Object.entries(options ?? {}).find(([key, value]) => value !== undefined && !keys.includes(key)) ?? [];
  if (isObject && unknown === undefined && surplus.every((arg) => arg === undefined)) return;
  const found = isObject && unknown ? `the option "${unknown}"` : 'an argument';
  throw new TypeError(
    `${name} was given ${found} that it does not take. Its last is an object of { ${keys.join(', ')} }.`,
  );
}

/** Makes methods check their options, which follow `position` other arguments and may have `own` keys. */
export function guardOptions<Instance extends object>(
  prototype: Instance,
  position: number,
  methods: (keyof Instance & string)[],
  own: readonly string[] = [],
): void {
  for (const name of methods) {
    const method = prototype[name] as (...args: unknown[]) => unknown;
    Reflect.set(prototype, name, function (this: Instance, ...args: unknown[]): unknown {
      // `map` and `forEach` add an index and their list.
      const meant = Array.isArray(args[position + 1]) ? args.slice(0, position) : args;
      try {
        checkOptions(name, meant.slice(position), [...own, ...SHARED]);
      } catch (error) {
        if (Reflect.get(method, Symbol.toStringTag) === 'AsyncGeneratorFunction') throw error;
        return Promise.reject(error);
      }
      return method.apply(this, meant);
    });
  }
}
