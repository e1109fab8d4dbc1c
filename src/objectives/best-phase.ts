import { type Matrix, phaseBetween } from '../linalg/matrix.js';
import type { Comparison } from './comparison.js';
import { withPhase } from './comparisons.js';

const GRID = 12;
const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** A comparison may have a corner at its minimum, where its error is that of the phase. */
const PRECISION = 1e-13;

/** The φ at which e^{iφ}·`actual` compares best: a coarse scan of the circle, then golden sections. */
export function bestPhase(comparison: Comparison, target: Matrix, actual: Matrix): { phase: number; value: number } {
  const at = (phase: number): number => comparison.value(target, withPhase(actual, phase));
  const natural = phaseBetween(target, actual);
  let phase = natural;
  let value = at(natural);
  const isSame = (other: number): boolean => Math.abs(other - value) <= 1e-15 + 1e-13 * Math.abs(value);
  if (isSame(at(natural + 1)) && isSame(at(natural + 2.5))) return { phase, value };

  const improves = (candidate: number): boolean => {
    const found = at(candidate);
    if (!(found < value)) return false;
    phase = candidate;
    value = found;
    return true;
  };
  const spacing = (2 * Math.PI) / GRID;
  for (let i = 1; i < GRID; i++) improves(natural + i * spacing);
  let [low, high] = [phase - spacing, phase + spacing];
  while (high - low > PRECISION) {
    const middle = phase;
    const upwards = high - middle > middle - low;
    const probe = middle + GOLDEN * ((upwards ? high : low) - middle);
    if (improves(probe)) [low, high] = upwards ? [middle, high] : [low, middle];
    else [low, high] = upwards ? [low, probe] : [probe, high];
  }
  return { phase: Math.atan2(Math.sin(phase), Math.cos(phase)), value };
}
