// One pass over the circuit: for its distance alone, or for the normal equations too.
import { gram } from './gram';
import { freedomAt, gramAt, gramPitch, linksAt, size, tangentPitch, tangentsAt } from './layout';
import { applyCore, applyLocal, measure, resetProduct } from './product';
import { doubleResidual, doubleTangents } from './tangents-double';
import { integerResidual, integerTangents, quantiseProduct, tangentUnit } from './tangents-integer';

let qubits: i32 = 0;
let links: i32 = 0;
export let slots: i32 = 0;
export let parameters: i32 = 0;

/** Takes in the circuit that the caller has written. */
export function openCircuit(qubitCount: i32, linkCount: i32): void {
  qubits = qubitCount;
  links = linkCount;
  slots = qubits + 2 * links;
  parameters = 0;
  for (let slot = 0; slot < slots; slot++) parameters += axesOf(slot);
}

export function axesOf(slot: i32): i32 {
  return i32(load<u8>(freedomAt + slot));
}

/** δ for the gates at `locals`. */
export function distanceOf<T>(locals: usize): f64 {
  resetProduct<T>();
  for (let qubit = 0; qubit < qubits; qubit++) applyLocal<T>(qubit, locals + 32 * qubit);
  for (let i = 0; i < links; i++) {
    const link = linksAt + 12 * i;
    applyCore<T>(load<i32>(link), load<i32>(link, 4), load<i32>(link, 8));
    applyLocal<T>(load<i32>(link), locals + 32 * (qubits + 2 * i));
    applyLocal<T>(load<i32>(link, 4), locals + 32 * (qubits + 2 * i + 1));
  }
  return measure<T>();
}

function tangentAt<T>(index: i32): usize {
  return tangentsAt + index * (sizeof<T>() === 4 ? tangentPitch<i16>() : tangentPitch<f64>());
}

function writeTangents<T>(qubit: i32, axes: i32, index: i32): void {
  if (axes === 0) return;
  if (sizeof<T>() === 4) integerTangents(qubit, axes, tangentAt<T>(index));
  else doubleTangents(qubit, axes, tangentAt<T>(index));
}

/**
 * Builds G = tr(AⱼAₖ)/N, and beside it a column that, times the number returned, is b = −∂δ/∂x. The first gates'
 * tangents never change, so they are computed only when `fresh`.
 */
export function buildEquations<T>(locals: usize, fresh: bool): f64 {
  const single = sizeof<T>() === 4;
  let index = 0;
  resetProduct<T>();
  if (single && fresh) quantiseProduct();
  for (let qubit = 0; qubit < qubits; qubit++) {
    if (fresh) writeTangents<T>(qubit, axesOf(qubit), index);
    index += axesOf(qubit);
  }
  for (let qubit = 0; qubit < qubits; qubit++) applyLocal<T>(qubit, locals + 32 * qubit);
  for (let i = 0; i < links; i++) {
    const a = load<i32>(linksAt + 12 * i);
    const b = load<i32>(linksAt + 12 * i, 4);
    const slot = qubits + 2 * i;
    applyCore<T>(a, b, load<i32>(linksAt + 12 * i, 8));
    if (single && axesOf(slot) + axesOf(slot + 1) > 0) quantiseProduct();
    writeTangents<T>(a, axesOf(slot), index);
    writeTangents<T>(b, axesOf(slot + 1), index + axesOf(slot));
    index += axesOf(slot) + axesOf(slot + 1);
    applyLocal<T>(a, locals + 32 * slot);
    applyLocal<T>(b, locals + 32 * slot + 32);
  }
  const norm = Math.sqrt(f64(2 * size) * measure<T>()) + 1e-30;
  const entries = usize(size * size);
  const width = gramPitch(index + 1);
  if (single) {
    integerResidual(1 / norm, tangentAt<T>(index));
    const scale = 1 / (f64(size) * tangentUnit() * tangentUnit());
    gram<i16>(tangentsAt, index + 1, 2 * entries, tangentPitch<i16>(), scale, gramAt, width);
  } else {
    doubleResidual(1 / norm, tangentAt<T>(index));
    gram<f64>(tangentsAt, index + 1, 8 * entries, tangentPitch<f64>(), 1 / f64(size), gramAt, width);
  }
  return norm / 2;
}
