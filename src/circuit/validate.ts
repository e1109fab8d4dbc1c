import { InputError } from '../base/input-error.js';
import type { Circuit, Operation } from './circuit.js';
import { kindOf, MEASURE, type OperationKind } from './fences.js';
import type { Gate } from './gates/gate.js';
import { checkGateMatrix, checkParams, findGate, requireGate } from './gates/table.js';

function refuse(place: string, found: unknown, wanted: string): never {
  const shown = (JSON.stringify(found) ?? 'missing').slice(0, 80);
  throw new InputError('malformed', 'invalid_circuit', `${place} is ${shown}. It must be ${wanted}.`);
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isWhole = (value: unknown, least: number): value is number => Number.isInteger(value) && Number(value) >= least;
const isNumbers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isFinite);
const areDifferent = (list: number[]): boolean =>
  list.length <= 2 ? list.length < 2 || list[0] !== list[1] : new Set(list).size === list.length;
const isBits = (value: unknown): value is number[] =>
  isNumbers(value) && value.every((bit) => Number.isSafeInteger(bit) && bit >= 0) && areDifferent(value);
const isRow = (row: unknown): boolean => Array.isArray(row) && row.every((z) => isNumbers(z) && z.length === 2);

function checkCustomGates(gates: unknown, radix: number): void {
  if (!Array.isArray(gates)) refuse('custom_gates', gates, 'a list');
  const names = new Set<string>();
  gates.forEach((gate: unknown, i) => {
    const place = `custom_gates[${i}]`;
    if (!isRecord(gate) || typeof gate.name !== 'string') refuse(place, gate, 'a name and a matrix');
    if (names.has(gate.name)) refuse(`${place}.name`, gate.name, 'a name that no other custom gate has');
    names.add(gate.name);
    if (!Array.isArray(gate.matrix) || !gate.matrix.every(isRow)) {
      refuse(`${place}.matrix`, gate.matrix, 'rows of [re, im]');
    }
    checkGateMatrix(gate.name, gate.matrix, radix);
  });
}

function checkShape(operation: unknown, place: string, width: number): asserts operation is Operation {
  if (!isRecord(operation) || typeof operation.name !== 'string') refuse(place, operation, '{name, params, qudits}');
  const { params, qudits } = operation;
  if (!isNumbers(params)) refuse(`${place}.params`, params, 'a list of finite numbers');
  const inRange = isNumbers(qudits) && qudits.every((qudit) => isWhole(qudit, 0) && qudit < width);
  if (!inRange || qudits.length === 0 || !areDifferent(qudits)) {
    refuse(`${place}.qudits`, qudits, `a list of different qudits from 0 to ${width - 1}`);
  }
}

function checkCondition(condition: unknown, place: string): void {
  if (!isRecord(condition)) refuse(place, condition, '{bits, values}');
  const { bits, values, negated = false } = condition;
  if (!isBits(bits) || bits.length === 0) refuse(`${place}.bits`, bits, 'a list of different bits, at least one');
  if (!isNumbers(values) || values.length !== bits.length || values.some((value) => value !== 0 && value !== 1)) {
    refuse(`${place}.values`, values, `a 0 or a 1 for each of the ${bits.length} bits`);
  }
  if (typeof negated !== 'boolean') refuse(`${place}.negated`, negated, 'true or false');
}

/** `opaques` holds the first use of each opaque gate. */
function checkFence(operation: Operation, kind: OperationKind, place: string, opaques: Map<string, Operation>): void {
  const { name, params, qudits, bits, condition, opaque = false } = operation;
  if (typeof opaque !== 'boolean') refuse(`${place}.opaque`, opaque, 'true or false');
  if (condition !== undefined) checkCondition(condition, `${place}.condition`);
  if (kind === 'measure' ? !isBits(bits) || bits.length > 1 : bits !== undefined) {
    refuse(
      `${place}.bits`,
      bits,
      kind === 'measure' ? 'a list of one bit, or of none' : `left out, except in ${MEASURE}`,
    );
  }
  if (kind === 'opaque') {
    const first = opaques.get(name) ?? operation;
    opaques.set(name, first);
    if (first.params.length === params.length && first.qudits.length === qudits.length) return;
    refuse(place, operation, `like its first use, with ${first.params.length} params on ${first.qudits.length} qudits`);
  }
  if (kind === 'gate') return;
  if (params.length > 0) refuse(`${place}.params`, params, `empty in ${name}`);
  if (kind !== 'barrier' && qudits.length > 1) refuse(`${place}.qudits`, qudits, `a list of 1, as ${name} takes`);
}

/** Throws an `InputError` that names the first thing that keeps a value from being a circuit. */
export function validateCircuit(value: unknown, extraGates?: ReadonlyMap<string, Gate>): asserts value is Circuit {
  if (!isRecord(value)) refuse('The circuit', value, '{qudits, radix, gates}');
  const { qudits, radix, gates } = value;
  if (!isWhole(qudits, 1)) refuse('qudits', qudits, 'a whole number, at least 1');
  if (!isWhole(radix, 2)) refuse('radix', radix, 'a whole number, at least 2');
  if (!Array.isArray(gates)) refuse('gates', gates, 'a list');
  if (value.custom_gates !== undefined) checkCustomGates(value.custom_gates, radix);
  const custom = value.custom_gates as Circuit['custom_gates'];
  const circuit = { qudits, radix, gates, custom_gates: custom };
  const opaques = new Map<string, Operation>();
  gates.forEach((operation: unknown, i) => {
    checkShape(operation, `gates[${i}]`, qudits);
    const kind = kindOf(circuit, operation, extraGates);
    checkFence(operation, kind, `gates[${i}]`, opaques);
    if (radix !== 2 && (kind !== 'gate' || operation.condition)) {
      refuse(`gates[${i}]`, operation, 'a plain gate: only circuits of qubits have fences');
    }
    if (kind !== 'gate') return;
    if (operation.name === MEASURE && !findGate(MEASURE, radix, { custom, extra: extraGates })) {
      refuse(`gates[${i}].bits`, operation.bits, 'a list of one bit, or of none');
    }
    const gate = requireGate(operation.name, radix, { custom, extra: extraGates, qudits: operation.qudits.length });
    checkParams(gate, operation.params, `gates[${i}], ${JSON.stringify(gate.name)},`);
    if (gate.qudits !== operation.qudits.length) {
      refuse(`gates[${i}].qudits`, operation.qudits, `a list of ${gate.qudits}, as ${JSON.stringify(gate.name)} takes`);
    }
  });
}
