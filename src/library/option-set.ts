import { checkArguments, guarded, guardMethods, meantArguments } from '../base/arguments.js';
import { malformed } from '../base/input-error.js';
import { show, suggest } from '../base/suggest.js';
import { mainName } from '../job/options/layers.js';
import { OPTION_ROWS, OptionsSchema } from '../job/options/table.js';
import { validate } from '../job/options/validate.js';
import { type CompileOptions, plainOptions, separateCode } from './custom-options.js';
import { readJsonFile, writeAtomically } from './files.js';

type Name = keyof CompileOptions;

/** Defaults that are computed, each from the other options. */
export type SmartDefaults = { [Key in Name]?: (options: OptionSet) => CompileOptions[Key] };

interface Parts {
  given: CompileOptions;
  smart: SmartDefaults;
  defaults: CompileOptions;
  required: readonly Name[];
}

const TABLE_DEFAULTS = new Map<string, unknown>(OPTION_ROWS.map(([name, row]) => [name, row.default]));

function known(name: string): Name {
  if (TABLE_DEFAULTS.has(mainName(name)) || name === 'blas_threads') return mainName(name) as Name;
  throw malformed('unknown_option', `${show(name)} is not an option. ${suggest(name, [...TABLE_DEFAULTS.keys()])}`);
}

function underMainNames<Values extends object>(values: Values): Values {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([name, value]) => [known(name), value])) as Values;
}

function checked(options: CompileOptions): CompileOptions {
  validate(OptionsSchema, separateCode(options).data, 'options');
  return underMainNames(options);
}

/** Options that remember which values were set, and carry defaults of your own. Every method returns a new set. */
export class OptionSet {
  #parts: Parts;

  constructor(given?: CompileOptions);
  constructor(given: CompileOptions = {}, ...surplus: unknown[]) {
    checkArguments('new OptionSet', [given, ...surplus], ['value']);
    this.#parts = { given: checked(given), smart: {}, defaults: {}, required: [] };
  }

  /** Reads what `save` wrote, or any JSON file of options. */
  static load(path: string): OptionSet {
    const saved = readJsonFile(path) as Partial<Parts> & { format?: number };
    if (saved?.format !== 1) return new OptionSet(saved as CompileOptions);
    return new OptionSet(saved.given).withDefaults(saved.defaults ?? {}).requiring(...(saved.required ?? []));
  }

  #with(parts: Partial<Parts>): OptionSet {
    const copy = new OptionSet();
    copy.#parts = { ...this.#parts, ...parts };
    return copy;
  }

  #keeping(keep: (name: string) => boolean): OptionSet {
    return this.#with({ given: Object.fromEntries(Object.entries(this.#parts.given).filter(([name]) => keep(name))) });
  }

  /** The values that were set, as opposed to defaults. */
  get given(): CompileOptions {
    return { ...this.#parts.given };
  }

  /** Whether all of these were set. */
  isSet(name: Name, ...others: Name[]): boolean;
  isSet(name: Name): boolean;
  isSet(name: Name, ...others: unknown[]): boolean {
    const names = [name, ...meantArguments([name, ...others], 1).slice(1)];
    return names.map((each) => known(String(each))).every((each) => Object.hasOwn(this.#parts.given, each));
  }

  /** The value set, else your smart default, else your default, else the built-in default where that is a constant. */
  get<Key extends Name>(name: Key): CompileOptions[Key] {
    const key = known(name);
    const own = this.#own(key);
    return (own === undefined ? structuredClone(TABLE_DEFAULTS.get(key)) : own) as CompileOptions[Key];
  }

  #own(name: Name): unknown {
    const { given, smart, defaults, required } = this.#parts;
    if (this.isSet(name)) return given[name];
    if (required.includes(name)) {
      throw malformed('missing_option', `options.${name} is required but was not set. Give it a value.`);
    }
    // A smart default sees the set without itself, so that it cannot loop.
    const computed = smart[name]?.(this.#with({ smart: { ...smart, [name]: undefined } }));
    return computed === undefined ? defaults[name] : computed;
  }

  /** With the values, defaults and requirements of `other`, which win. */
  merged(other: CompileOptions | OptionSet): OptionSet {
    const [a, b] = [this.#parts, (other instanceof OptionSet ? other : new OptionSet(other)).#parts];
    return this.#with({
      given: { ...a.given, ...b.given },
      smart: { ...a.smart, ...b.smart },
      defaults: { ...a.defaults, ...b.defaults },
      required: [...new Set([...a.required, ...b.required])],
    });
  }

  /** With only these values still set. */
  filtered(...names: Name[]): OptionSet {
    const kept: string[] = names.map(known);
    return this.#keeping((name) => kept.includes(name));
  }

  /** With these values no longer set. */
  without(...names: Name[]): OptionSet {
    const dropped: string[] = names.map(known);
    return this.#keeping((name) => !dropped.includes(name));
  }

  /** With no default for these: using the set before they are set is an error. */
  requiring(...names: Name[]): OptionSet {
    return this.#with({ required: [...new Set([...this.#parts.required, ...names.map(known)])] });
  }

  withDefaults(defaults: CompileOptions): OptionSet {
    return this.#with({ defaults: { ...this.#parts.defaults, ...checked(defaults) } });
  }

  withSmartDefaults(smart: SmartDefaults): OptionSet {
    return this.#with({ smart: { ...this.#parts.smart, ...underMainNames(smart) } });
  }

  /** The values set and your defaults, as plain options. The built-in defaults are left to the compiler. */
  toOptions(): CompileOptions {
    const { given, smart, defaults, required } = this.#parts;
    const names = [...required, ...Object.keys({ ...defaults, ...smart, ...given })] as Name[];
    return underMainNames(Object.fromEntries(names.map((name) => [name, this.#own(name)])));
  }

  /** Writes JSON. Smart defaults are saved as the values they have now; other code cannot be saved. */
  save(path: string): void {
    const { given, smart, defaults, required } = this.#parts;
    const open = (Object.keys(smart) as Name[]).filter((name) => !this.isSet(name) && !required.includes(name));
    const computed = Object.fromEntries(open.map((name) => [name, this.#own(name)]));
    const saved = {
      format: 1,
      given: plainOptions(given),
      defaults: plainOptions({ ...defaults, ...computed }),
      required,
    };
    writeAtomically(path, `${JSON.stringify(saved, null, 2)}\n`);
  }
}

OptionSet.load = guarded(OptionSet.load, 'value');
guardMethods<Omit<OptionSet, 'isSet' | 'filtered' | 'without' | 'requiring'>>('options', OptionSet.prototype, {
  get: ['value'],
  merged: ['value'],
  withDefaults: ['value'],
  withSmartDefaults: ['value'],
  toOptions: [],
  save: ['value'],
});

export function flatten(options: CompileOptions | OptionSet): CompileOptions {
  return options instanceof OptionSet ? options.toOptions() : options;
}
