import { impossible, malformed } from '../base/input-error.js';
import { applyGate } from '../linalg/apply.js';
import { copy, distance, identity, type Matrix } from '../linalg/matrix.js';
import type { Circuit, Operation, Program } from './circuit.js';
import { circuitMatrix } from './evaluate.js';
import { bitsOf } from './fences.js';
import type { CustomGate, Gate } from './gates/gate.js';
import { validateCircuit } from './validate.js';

export { validateCircuit };

function sharedRadix(parts: readonly { radix: number }[]): number {
  if (parts.length === 0) throw malformed('composition', 'There is nothing to compose. Give a part.');
  const odd = parts.findIndex((part) => part.radix !== parts[0].radix);
  if (odd < 0) return parts[0].radix;
  const message = `Part ${odd} has radix ${parts[odd].radix}, but part 0 has ${parts[0].radix}. Give them all one radix.`;
  throw impossible('composition', message);
}

function sharedQudits(parts: readonly { qudits: number }[]): number {
  const odd = parts.findIndex((part) => part.qudits !== parts[0].qudits);
  if (odd < 0) return parts[0].qudits;
  throw impossible(
    'composition',
    `Part ${odd} acts on ${parts[odd].qudits} qudits, but part 0 on ${parts[0].qudits}. ` +
      'Widen the smaller one by a Kronecker product with the identity.',
  );
}

const isUseOf = (name: string, operation: Operation): boolean => operation.name === name && !operation.opaque;

/** An operation's own fields, and no others. */
function plain({ name, params, qudits, bits, condition, opaque }: Operation): Operation {
  const operation: Operation = { name, params, qudits };
  if (bits) operation.bits = bits;
  if (condition) {
    operation.condition = { bits: condition.bits, values: condition.values };
    if (condition.negated) operation.condition.negated = true;
  }
  if (opaque) operation.opaque = true;
  return operation;
}

/** Refuses results of which one leaves its qudits on other wires than the next takes them from. */
function checkLayoutsMeet(parts: readonly Partial<Program>[]): void {
  for (let i = 1; i < parts.length; i++) {
    const [left, taken] = [parts[i - 1].final_layout, parts[i].initial_layout];
    if (!left || !taken || left.every((wire, qudit) => wire === (taken[qudit] ?? wire))) continue;
    const message = `The final_layout of part ${i - 1} is not the initial_layout of part ${i}. Compile them with layout: "fixed".`;
    throw impossible('composition', message);
  }
}

/** Refuses parts that would talk to each other through a bit. */
function checkBitsApart(parts: readonly Circuit[]): void {
  const owners = new Map<number, number>();
  parts.forEach((part, i) => {
    for (const bit of part.gates.flatMap(bitsOf)) {
      if ((owners.get(bit) ?? i) !== i) {
        const message = `Parts ${owners.get(bit)} and ${i} both use bit ${bit}. Give each part bits of its own.`;
        throw impossible('composition', message);
      }
      owners.set(bit, i);
    }
  });
}

/** A new circuit of `gates`, which carries the custom gates of all the parts. */
function joined(parts: readonly Circuit[], qudits: number, gates: readonly Operation[]): Circuit {
  const custom = new Map<string, CustomGate>();
  for (const gate of parts.flatMap((part) => part.custom_gates ?? [])) custom.set(gate.name, gate);
  for (const [name, { matrix }] of custom) {
    for (const part of parts) {
      const own = part.custom_gates?.find((gate) => gate.name === name);
      if (own ? String(own.matrix) === String(matrix) : !part.gates.some((gate) => isUseOf(name, gate))) continue;
      const message = `The parts mean different gates by ${JSON.stringify(name)}. Rename one of them.`;
      throw impossible('composition', message);
    }
  }
  return structuredClone({
    qudits,
    radix: sharedRadix(parts),
    gates: [...gates],
    ...(custom.size > 0 && { custom_gates: [...custom.values()] }),
  });
}

/** The circuits one after another: the first acts first. */
export function productOfCircuits(...parts: Circuit[]): Circuit {
  sharedRadix(parts);
  checkLayoutsMeet(parts);
  const gates = parts.flatMap((part) => part.gates);
  return joined(parts, sharedQudits(parts), gates);
}

/** The circuits side by side: the first takes the lowest qudit numbers. Bits keep theirs. */
export function kroneckerOfCircuits(...parts: Circuit[]): Circuit {
  checkBitsApart(parts);
  let width = 0;
  const gates = parts.flatMap((part) => {
    const offset = width;
    width += part.qudits;
    return part.gates.map((gate) => ({ ...gate, qudits: gate.qudits.map((qudit) => qudit + offset) }));
  });
  return joined(parts, width, gates);
}

/** A new circuit with the operations placed before gate number `index`. */
export function insertOperations(circuit: Circuit, index: number, ...operations: Operation[]): Circuit {
  if (!Number.isInteger(index) || index < 0 || index > circuit.gates.length) {
    const message = `Gates cannot be inserted at ${index}. Give a whole number from 0 to ${circuit.gates.length}.`;
    throw impossible('composition', message);
  }
  return joined([circuit], circuit.qudits, circuit.gates.toSpliced(index, 0, ...operations));
}

export function appendOperations(circuit: Circuit, ...operations: Operation[]): Circuit {
  return insertOperations(circuit, circuit.gates.length, ...operations);
}

/** Whether two circuits have the same operations on the same qudits and bits in the same order, whatever their parameters. */
export function sameStructure(a: Circuit, b: Circuit): boolean {
  const outline = (circuit: Circuit): string => {
    const used = (circuit.custom_gates ?? []).filter(({ name }) => circuit.gates.some((gate) => isUseOf(name, gate)));
    const matrices = used.map(({ name, matrix }) => JSON.stringify([name, matrix])).sort();
    const gates = circuit.gates.map((gate) => plain({ ...gate, params: [] }));
    return JSON.stringify([circuit.qudits, circuit.radix, gates, matrices]);
  };
  return outline(a) === outline(b);
}

/** δ between what two circuits do: zero when they are equal up to phase. */
export function circuitDistance(a: Circuit, b: Circuit, extraGates?: ReadonlyMap<string, Gate>): number {
  sharedRadix([a, b]);
  sharedQudits([a, b]);
  return distance(circuitMatrix(a, extraGates), circuitMatrix(b, extraGates));
}

/** JSON that `parseCircuit` reads back to the last digit. */
export function serialiseCircuit({ qudits, radix, gates, custom_gates }: Circuit): string {
  return JSON.stringify({ qudits, radix, gates, custom_gates });
}

/** Reads a serialised circuit, or the circuit of a result's JSON. */
export function parseCircuit(text: string, extraGates?: ReadonlyMap<string, Gate>): Circuit {
  let value: unknown;
  try {
    value = JSON.parse(text.trim());
  } catch (error) {
    throw malformed('invalid_circuit', `The circuit is not JSON: ${(error as Error).message}`);
  }
  validateCircuit(value, extraGates);
  const gates = value.gates.map(plain);
  const custom = value.custom_gates?.map(({ name, matrix }) => ({ name, matrix }));
  return { qudits: value.qudits, radix: value.radix, gates, ...(custom && { custom_gates: custom }) };
}

/** One gate from parts that act in order, each on a run of qudits. Its parameters are theirs, one part after another. */
function composedGate(name: string, qudits: number, parts: readonly Gate[], firstQudits: readonly number[]): Gate {
  const radix = sharedRadix(parts);
  let parameters = 0;
  const placed = parts.map((gate, i) => {
    const from = parameters;
    parameters += gate.parameters;
    const on = Array.from({ length: gate.qudits }, (_, k) => firstQudits[i] + k);
    return { gate, on, own: (params: ArrayLike<number>) => Array.from(params).slice(from, from + gate.parameters) };
  });
  const sweep = (params: ArrayLike<number>, derive: boolean): { product: Matrix; derivatives: Matrix[] } => {
    const product = identity(radix ** qudits);
    const derivatives: Matrix[] = [];
    for (const { gate, on, own } of placed) {
      const matrix = gate.matrix(own(params));
      for (const derivative of derivatives) applyGate(derivative, matrix, on, radix);
      for (const slope of (derive && gate.jacobian?.(own(params))) || []) {
        const derivative = copy(product);
        applyGate(derivative, slope, on, radix);
        derivatives.push(derivative);
      }
      applyGate(product, matrix, on, radix);
    }
    return { product, derivatives };
  };
  const parameterised = parts.filter((gate) => gate.parameters > 0);
  const defaults = parameterised.flatMap((gate) => gate.defaults ?? []);
  return {
    name,
    radix,
    qudits,
    parameters,
    matrix: (params) => sweep(params, false).product,
    ...(parameterised.every((gate) => gate.jacobian) && {
      jacobian: (params: ArrayLike<number>) => sweep(params, true).derivatives,
    }),
    ...(parameters > 0 && defaults.length === parameters && { defaults }),
  };
}

/** One gate that is the parts one after another: the first acts first. It has a Jacobian when they all do. */
export function productGate(name: string, parts: readonly Gate[]): Gate {
  sharedRadix(parts);
  return composedGate(name, sharedQudits(parts), parts, new Array(parts.length).fill(0));
}

/** One gate that is the parts side by side: the first is the most significant. It has a Jacobian when they all do. */
export function kroneckerGate(name: string, parts: readonly Gate[]): Gate {
  const edges = [0];
  for (const part of parts) edges.push(edges[edges.length - 1] + part.qudits);
  return composedGate(name, edges[parts.length], parts, edges);
}
