// Blocks as a walker holds them between steps. An outline needs few digits, and in doubles it would fill a checkpoint.
import type { QubitPair } from '../../../../kernel/spread.js';
import { nearestUnitary } from '../../../../linalg/nearest-unitary.js';
import type { Block } from './blocks.js';

const ONE = 32_767;

export interface PackedBlock {
  pair: QubitPair;
  /** The gate's real parts, then its imaginary parts, in units of 1 / `ONE`. */
  entries: Int16Array;
}

export function packBlock({ pair, gate }: Block): PackedBlock {
  return { pair, entries: Int16Array.from([...gate.re, ...gate.im], (value) => Math.round(value * ONE)) };
}

export function unpackBlock({ pair, entries }: PackedBlock): Block {
  const values = Float64Array.from(entries, (value) => value / ONE);
  return { pair, gate: nearestUnitary({ rows: 4, cols: 4, re: values.slice(0, 16), im: values.slice(16) }) };
}
