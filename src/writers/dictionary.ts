import { InputError } from '../base/input-error.js';
import type { Circuit, Operation } from '../circuit/circuit.js';
import { formatReal } from './numbers.js';
import { recordOf, stepOperations } from './source.js';
import { type Piece, parseTemplate } from './template.js';

/** Every gate repeats its template, so a long one could otherwise ask for more text than memory holds. */
const MAX_CHARACTERS = 32 * 2 ** 20;

/** qsearch's keys for the gates that it names differently. */
const OTHER_KEYS: ReadonlyMap<string, string> = new Map([
  ['RX', 'X'],
  ['RY', 'Y'],
  ['RZ', 'Z'],
  ['SQRT_CNOT', 'sqrt(CNOT)'],
  ['CPI_PHASE', 'CPI-'],
]);

function readTemplates(dictionary: unknown): Map<string, Piece[]> {
  if (typeof dictionary !== 'object' || dictionary === null || Array.isArray(dictionary)) {
    throw new InputError('malformed', 'invalid_template', 'dictionary must be an object of templates by gate name.');
  }
  const entries = Object.entries(dictionary).map(([key, template]): [string, Piece[]] => {
    const place = `The template for ${JSON.stringify(key)}`;
    if (typeof template === 'string') return [key, parseTemplate(template, place)];
    throw new InputError('malformed', 'invalid_template', `${place} is of type ${typeof template}. Give a string.`);
  });
  return new Map(entries);
}

function formatValue(value: number, format: string, whole: boolean): string {
  const decimals = format.startsWith('.') ? Number(format.slice(1, -1)) : 6;
  if (format.endsWith('f')) return value.toFixed(decimals);
  if (format.endsWith('e')) return value.toExponential(decimals).replace(/(e[+-])(\d)$/, '$10$2');
  return whole ? String(value) : formatReal(value);
}

/** What qsearch writes for the gates that have no key of their own in its dictionaries. */
function standIns(circuit: Circuit, operation: Operation): Operation[] | undefined {
  const record = recordOf(circuit, operation);
  const { params, qudits } = operation;
  if (record?.name === 'IDENTITY') return [];
  if (record?.name === 'U1') return [{ name: 'U3', params: [0, 0, ...params], qudits }];
  if (record?.name === 'U2') return [{ name: 'U3', params: [Math.PI / 2, ...params], qudits }];
  return record?.steps && record.parameters > 0 ? stepOperations(record.steps, record, operation) : undefined;
}

/** Text from templates: `initial` gets the number of qudits, and a gate's template its parameters, then its qudits. */
export function assembleWithDictionary(circuit: Circuit, dictionary: Readonly<Record<string, string>>): string {
  const templates = readTemplates(dictionary);
  const chunks: string[] = [];
  let characters = 0;
  const fill = (key: string, params: readonly number[], wholes: readonly number[]): void => {
    const values = [...params, ...wholes];
    const texts = (templates.get(key) ?? []).map((piece) => {
      if (typeof piece === 'string') return piece;
      if (piece.index < values.length)
        return formatValue(values[piece.index], piece.format, piece.index >= params.length);
      const given =
        key === 'initial' ? 'the number of qudits' : `${params.length} parameters, then ${wholes.length} qudits`;
      const message = `The template for ${JSON.stringify(key)} asks for value ${piece.index}, counted from 0. It gets only ${given}.`;
      throw new InputError('impossible', 'template_field', message);
    });
    const text = texts.join('');
    characters += text.length;
    if (characters > MAX_CHARACTERS) {
      const message = `The text would be longer than ${MAX_CHARACTERS} characters. Shorten the templates.`;
      throw new InputError('impossible', 'text_too_long', message);
    }
    chunks.push(text);
  };
  const write = (operation: Operation): void => {
    const { name, params, qudits } = operation;
    if (name === 'initial') {
      const message =
        'A dictionary cannot express gate "initial": that key starts the text. Give the gate another name.';
      throw new InputError('impossible', 'gate_not_expressible', message);
    }
    const key = [name, OTHER_KEYS.get(name)].find((candidate) => candidate !== undefined && templates.has(candidate));
    // qsearch's CPIPhase takes no parameters, so its template expects the qudits alone.
    if (key !== undefined) fill(key, key === 'CPI-' ? [] : params, qudits);
    else (standIns(circuit, operation) ?? refuseGate(operation)).forEach(write);
  };
  fill('initial', [], [circuit.qudits]);
  circuit.gates.forEach(write);
  return chunks.join('');
}

function refuseGate({ name, params, qudits }: Operation): never {
  const example = JSON.stringify({ [name]: `gate${' {}'.repeat(params.length + qudits.length)}\n` });
  const message = `The dictionary has no template for gate ${JSON.stringify(name)}. Add one, such as ${example}.`;
  throw new InputError('impossible', 'gate_not_expressible', message);
}
