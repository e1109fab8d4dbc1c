// One pass over the circuit: for its distance alone, or for the normal equations too.
import { gram } from './gram';
import {
  freedomAt,
  gramAt,
  gramPitch,
  linksAt,
  localsAt,
  MAX_PORTS,
  PORT,
  portsAt,
  samples,
  size,
  tangentPitch,
  tangentsAt,
  useSample,
} from './layout';
import { aimAtProduct, applyCore, applyLocal, measure, resetProduct, startFromIdentity } from './product';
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

function tangentAt<T>(index: i32, sample: i32): usize {
  const entries = usize(sample * size * size);
  if (sizeof<T>() === 4) return tangentsAt + index * tangentPitch<i16>() + 2 * entries;
  return tangentsAt + index * tangentPitch<f64>() + 8 * entries;
}

function writeTangents<T>(qubit: i32, axes: i32, index: i32, sample: i32): void {
  if (axes === 0) return;
  if (sizeof<T>() === 4) integerTangents(qubit, axes, tangentAt<T>(index, sample));
  else doubleTangents(qubit, axes, tangentAt<T>(index, sample));
}

/** Applies the circuit to the product in hand and, with `derive`, writes the tangents of the slots that follow links. */
function applyCircuit<T>(locals: usize, sample: i32, derive: bool): void {
  let index = 0;
  let port = portsAt + 32 * MAX_PORTS * sample;
  for (let qubit = 0; qubit < qubits; qubit++) {
    applyLocal<T>(qubit, locals + 32 * qubit);
    index += axesOf(qubit);
  }
  for (let i = 0; i < links; i++) {
    const a = load<i32>(linksAt + 12 * i);
    const b = load<i32>(linksAt + 12 * i, 4);
    const core = load<i32>(linksAt + 12 * i, 8);
    const slot = qubits + 2 * i;
    if (core === PORT) {
      applyLocal<T>(a, port);
      port += 32;
    } else applyCore<T>(a, b, core);
    if (derive) {
      if (sizeof<T>() === 4 && axesOf(slot) + axesOf(slot + 1) > 0) quantiseProduct();
      writeTangents<T>(a, axesOf(slot), index, sample);
      writeTangents<T>(b, axesOf(slot + 1), index + axesOf(slot), sample);
      index += axesOf(slot) + axesOf(slot + 1);
    }
    applyLocal<T>(a, locals + 32 * slot);
    if (core !== PORT) applyLocal<T>(b, locals + 32 * slot + 32);
  }
}

/** Makes the circuit that the caller has written the target. */
export function aimAtCircuit(qubitCount: i32, linkCount: i32): void {
  openCircuit(qubitCount, linkCount);
  for (let sample = 0; sample < samples; sample++) {
    startFromIdentity(sample);
    applyCircuit<f64>(localsAt, sample, false);
    aimAtProduct(sample);
  }
}

/** δ for the gates at `locals`. */
export function distanceOf<T>(locals: usize): f64 {
  for (let sample = 0; sample < samples; sample++) {
    resetProduct<T>(sample);
    applyCircuit<T>(locals, sample, false);
  }
  return measure<T>();
}

/**
 * Builds G = tr(AⱼAₖ)/N, and beside it a column that, times the number returned, is b = −∂δ/∂x. The first gates'
 * tangents never change, so they are computed only when `fresh`.
 */
export function buildEquations<T>(locals: usize, fresh: bool): f64 {
  const single = sizeof<T>() === 4;
  for (let sample = 0; sample < samples; sample++) {
    resetProduct<T>(sample);
    if (single && fresh) quantiseProduct();
    for (let qubit = 0, index = 0; fresh && qubit < qubits; index += axesOf(qubit++)) {
      writeTangents<T>(qubit, axesOf(qubit), index, sample);
    }
    applyCircuit<T>(locals, sample, true);
  }
  const rows = f64(size * samples);
  const norm = Math.sqrt(2 * rows * measure<T>()) + 1e-30;
  for (let sample = 0; sample < samples; sample++) {
    useSample(sample);
    if (single) integerResidual(1 / norm, tangentAt<T>(parameters, sample));
    else doubleResidual(1 / norm, tangentAt<T>(parameters, sample));
  }
  const entries = usize(samples * size * size);
  const width = gramPitch(parameters + 1);
  if (single) {
    const scale = 1 / (rows * tangentUnit() * tangentUnit());
    gram<i16>(tangentsAt, parameters + 1, 2 * entries, tangentPitch<i16>(), scale, gramAt, width);
  } else gram<f64>(tangentsAt, parameters + 1, 8 * entries, tangentPitch<f64>(), 1 / rows, gramAt, width);
  return norm / 2;
}
