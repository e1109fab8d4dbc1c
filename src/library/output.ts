import { refuseArgument } from '../base/arguments.js';
import type { Assembler, Circuit, Program } from '../circuit/circuit.js';
import { validateCircuit } from '../circuit/validate.js';
import { type Extensions, NO_EXTENSIONS } from '../job/extensions.js';
import { addPlugin, type Plugin } from '../plugins/register.js';
import { assemble as assembleIn, assembleWithDictionary, DEFAULT_LANGUAGE } from '../writers/assemble.js';

/** A language's name, an assembler of your own, or a dictionary of templates. */
export type OutputForm = string | Assembler | Record<string, string>;

function defaultLanguage(radix: number): string {
  return radix === 3 ? 'qutrit' : DEFAULT_LANGUAGE;
}

export function assembleWith(
  circuit: Circuit,
  form: OutputForm | undefined,
  name: string | undefined,
  extensions: Extensions,
): string {
  if (form === undefined || typeof form === 'string') {
    return assembleIn(circuit, form ?? defaultLanguage(circuit?.radix), { name, extensions });
  }
  validateCircuit(circuit, extensions.gates);
  const program: Program = { global_phase: 0, ...circuit };
  return typeof form === 'function' ? form(program, name) : assembleWithDictionary(program, form, extensions.gates);
}

/** A circuit as text: OpenQASM 2 for qubits, unless `form` says otherwise. `plugins` supply gates and languages of your own. */
export function assemble(
  circuit: Circuit,
  form?: OutputForm,
  settings: { name?: string; plugins?: readonly Plugin[] } = {},
): string {
  const { name, plugins = [] } = settings;
  if (Object(settings).write_location) {
    refuseArgument('assemble has no setting "write_location". Write the text that it returns to the file.');
  }
  return assembleWith(circuit, form, name, plugins.reduce(addPlugin, NO_EXTENSIONS));
}
