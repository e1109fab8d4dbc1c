import type { Test } from './decisions.js';

/** A constant, or a function of the parameters of the gate that is being defined. */
export type Angle = number | ((params: readonly number[]) => number);

export const TYPE_NAMES = ['bool', 'bit', 'int', 'uint', 'float', 'angle'] as const;

/** A classical type. Without a size, its precision is the machine's. */
export interface Type {
  name: (typeof TYPE_NAMES)[number];
  size?: number;
}

export interface Real {
  kind: 'float';
  value: Angle;
  size?: number;
  /** It was written as a whole number, and becomes one beside a variable that is no float. */
  isWhole?: boolean;
}

/** A value that is a pattern of bits. For an `angle`, it counts 2π/2^size. */
export interface Whole {
  kind: 'bool' | 'bit' | 'int' | 'uint' | 'angle';
  value: bigint;
  size?: number;
}

/** An `angle` without a size, in [0, 2π). */
export interface Radians {
  kind: 'radians';
  value: number;
}

/** A whole number that depends on measurements: its binary digits, the least significant first. */
export interface Measured {
  kind: 'measured';
  digits: readonly Test[];
  isSigned?: boolean;
}

export type Known = Real | Whole | Radians;
export type Value = Known | Measured;

const TURN = 2 * Math.PI;
/** What rounding leaves of the gap below a whole turn. */
const NOISE = 1e-14;

export function evaluate(angle: Angle, params: readonly number[]): number {
  return typeof angle === 'number' ? angle : angle(params);
}

export function isAngle({ kind }: Value): boolean {
  return kind === 'angle' || kind === 'radians';
}

export function boolOf(holds: boolean): Whole {
  return { kind: 'bool', value: holds ? 1n : 0n, size: 1 };
}

/** As a gate takes it: an angle in radians. */
export function toReal(known: Known): Angle {
  if (known.kind === 'float' || known.kind === 'radians') return known.value;
  return known.kind === 'angle' ? (Number(known.value) / 2 ** (known.size as number)) * TURN : Number(known.value);
}

/** Keeps the bits that the size has room for. */
export function wrapped(kind: Whole['kind'], value: bigint, size: number | undefined): Whole {
  if (size === undefined) return { kind, value };
  return { kind, value: kind === 'int' ? BigInt.asIntN(size, value) : BigInt.asUintN(size, value), size };
}

function roundToEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

export function toAngle(radians: number, size: number | undefined): Whole | Radians {
  const value = radians - TURN * Math.floor(radians / TURN);
  const reduced = value < 0 || value > TURN - NOISE ? 0 : value;
  if (size === undefined) return { kind: 'radians', value: reduced };
  return wrapped('angle', BigInt(roundToEven((reduced / TURN) * 2 ** size)), size);
}

/** An angle of so many bits, in another number of them. */
export function resizedAngle({ value, size: before = 0 }: Whole, size: number): Whole {
  if (size >= before) return wrapped('angle', value << BigInt(size - before), size);
  const lost = BigInt(before - size);
  // Just under a half is added, and the rest of it only where that makes the last bit even.
  return wrapped('angle', (value + (1n << (lost - 1n)) - 1n + ((value >> lost) & 1n)) >> lost, size);
}

/** The nearest IEEE 754 number of 16 or 32 bits. Other sizes are read as 64. */
export function toPrecision(x: number, size: number | undefined): number {
  if (size === 32) return Math.fround(x);
  if (size !== 16 || x === 0) return x;
  const unit = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(x))), -14) - 10);
  const rounded = roundToEven(x / unit) * unit;
  return Math.abs(rounded) < 2 ** 16 ? rounded : rounded * Infinity;
}
