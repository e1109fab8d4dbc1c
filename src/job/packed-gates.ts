// A million gates as objects take seconds to pass between threads, and as JSON some 80 MB. Packed they are one string.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { decode, encode } from '../base/codec.js';
import type { Operation } from '../circuit/circuit.js';
import type { CheckedCircuit } from './result.js';

/** A wide circuit whose gates hold more numbers than this is packed: about 10,000 two-qubit gates, or 2 MB of JSON. */
const LARGE_NUMBERS = 100_000;

const FAST = { level: 1 };

/** A circuit or result whose gates, if they are very many, are from `packGates`. */
export type Packable<Checked extends CheckedCircuit> = Omit<Checked, 'gates'> & { gates: Operation[] | string };

/** What operations have in common. `fence` is the JSON of a fence's own fields, or empty. */
type Kind = [name: string, params: number, qudits: number, fence: string];

interface Packed {
  kinds: Kind[];
  /** Deflated `Uint32Array`: for each operation, its kind and then its qudits. */
  codes: Uint8Array;
  /** Deflated `Float64Array`. */
  params: Uint8Array;
}

export function packGates(gates: readonly Operation[]): string {
  const codes = new Uint32Array(gates.reduce((sum, { qudits }) => sum + 1 + qudits.length, 0));
  const angles = new Float64Array(gates.reduce((sum, { params }) => sum + params.length, 0));
  const kinds: Kind[] = [];
  const indexes = new Map<string, number>();
  let [code, angle] = [0, 0];
  for (const { name, params, qudits, bits, condition, opaque } of gates) {
    const fence = bits || condition || opaque ? JSON.stringify({ bits, condition, opaque }) : '';
    const key = `${params.length} ${qudits.length} ${fence}\n${name}`;
    if (!indexes.has(key)) {
      indexes.set(key, kinds.length);
      kinds.push([name, params.length, qudits.length, fence]);
    }
    codes[code++] = indexes.get(key) as number;
    for (const qudit of qudits) codes[code++] = qudit;
    for (const param of params) angles[angle++] = param;
  }
  return encode({ kinds, codes: deflateRawSync(codes, FAST), params: deflateRawSync(angles, FAST) } satisfies Packed);
}

/** The copy starts its buffer, as a typed array of wider numbers needs. */
const inflated = (bytes: Uint8Array): ArrayBuffer => new Uint8Array(inflateRawSync(bytes)).buffer;

/** An array of exactly the length, where one that grew would keep room for sixteen more. */
function numbersAt(source: Uint32Array | Float64Array, from: number, length: number): number[] {
  const numbers = new Array<number>(length);
  for (let i = 0; i < length; i++) numbers[i] = source[from + i];
  return numbers;
}

/**
 * One at a time, so that a caller who only writes them out never holds them all. To halve their memory, operations share
 * what is equal in them: none may be changed.
 */
export function* unpackGates(text: string): Generator<Operation> {
  const packed = decode<Packed>(text);
  const [codes, angles] = [new Uint32Array(inflated(packed.codes)), new Float64Array(inflated(packed.params))];
  const fences = packed.kinds.map(([, , , fence]): object | undefined => (fence ? JSON.parse(fence) : undefined));
  const singles: number[][] = [];
  const none: number[] = [];
  for (let code = 0, angle = 0; code < codes.length; ) {
    const [name, params, qudits] = packed.kinds[codes[code]];
    const first = codes[code + 1];
    if (qudits === 1) singles[first] ??= [first];
    const operation = {
      name,
      params: params === 0 ? none : numbersAt(angles, angle, params),
      qudits: qudits === 1 ? singles[first] : numbersAt(codes, code + 1, qudits),
    };
    yield Object.assign(operation, fences[codes[code]]);
    code += 1 + qudits;
    angle += params;
  }
}

export function packIfLarge(circuit: CheckedCircuit): Packable<CheckedCircuit> {
  if (circuit.distance_kind !== 'bound') return circuit;
  let numbers = 0;
  for (const { params, qudits, condition } of circuit.gates) {
    numbers += params.length + qudits.length + 2 * (condition?.bits.length ?? 0);
  }
  return numbers > LARGE_NUMBERS ? { ...circuit, gates: packGates(circuit.gates) } : circuit;
}
