// Moves among converged circuits.
import { ansatzMatrix, type Device, weightOf } from '../ansatz.js';
import { neighbour } from './moves.js';
import { cutWindow, fillWindow, type Window } from './window.js';
import { type Rated, Workbench } from './workbench.js';

const WINDOW_LINKS = 10;

/** One move among converged circuits: where it leads, or `undefined` if the fit fails or the circuit got heavier. */
export function shrink(bench: Workbench, from: Rated, dropShare: number): Rated | undefined {
  const moved = neighbour(bench, from.ansatz, dropShare);
  if (weightOf(bench.device, moved.links) > from.weight) return undefined;

  const fitted = bench.fit(moved, 'reach');
  return bench.converged(fitted) ? fitted : undefined;
}

/** The qudits of the widest window whose fits are still cheap. */
export function narrowWidth({ radix }: Device): number {
  return radix === 2 ? 3 : 2;
}

/** A bench whose target is the matrix of the window's gates. */
export function windowBench(outer: Workbench, { patch, inside }: Window, goal: number): Workbench {
  const { windowFitter } = outer.scene;
  const target = ansatzMatrix(patch.device, inside);
  const fitter = windowFitter(target, patch.device);
  outer.meter.work += 10 + 4 * inside.links.length;
  return new Workbench({ target, device: patch.device, fitter, goal, windowFitter }, outer.random, outer.meter);
}

/**
 * A few moves inside a window of `width` qudits, where fits cost a fraction of the whole circuit's. The result is
 * checked on the whole circuit.
 */
export function shrinkWindow(bench: Workbench, from: Rated, width: number, dropShare: number): Rated | undefined {
  const first = bench.below(from.ansatz.links.length);
  const window = cutWindow(bench, from.ansatz, first, width, WINDOW_LINKS);
  const { length } = window.inside.links;
  if (length < 2) return undefined;
  const inner = windowBench(bench, window, bench.scene.goal / 10);
  const start = { ansatz: window.inside, weight: weightOf(inner.device, window.inside.links), distance: 0 };
  let current: Rated = start;
  for (let i = 0; i < length && current.ansatz.links.length > 0; i++) {
    current = shrink(inner, current, dropShare) ?? current;
  }
  if (current === start) return undefined;
  const fitted = bench.fit(fillWindow(bench.device, from.ansatz, window, current.ansatz), 'reach');
  return bench.converged(fitted) ? fitted : undefined;
}
