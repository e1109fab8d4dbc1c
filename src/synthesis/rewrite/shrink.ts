// Moves among converged circuits.
import { ansatzMatrix, type Device, weightOf } from '../../ansatz/ansatz.js';
import { LocalSearch, type Rated } from './local-search.js';
import { neighbour } from './moves.js';
import { cutWindow, fillWindow, type Window } from './window.js';

const WINDOW_LINKS = 10;

/** One move among converged circuits: where it leads, or `undefined` if the fit fails or the circuit got heavier. */
export function shrink(search: LocalSearch, from: Rated, dropShare: number): Rated | undefined {
  const moved = neighbour(search, from.ansatz, dropShare);
  if (weightOf(search.device, moved.links) > from.weight) return undefined;

  const fitted = search.fit(moved, 'reach');
  return search.converged(fitted) ? fitted : undefined;
}

/** The qudits of the widest window whose fits are still cheap. */
export function narrowWidth({ radix }: Device): number {
  return radix === 2 ? 3 : 2;
}

/** A search whose target is the matrix of the window's gates. */
export function windowSearch(outer: LocalSearch, { patch, inside }: Window, goal: number): LocalSearch {
  const { windowFitter } = outer.subproblem;
  const target = ansatzMatrix(patch.device, inside);
  const fitter = windowFitter(target, patch.device);
  outer.meter.work += 10 + 4 * inside.links.length;
  return new LocalSearch({ target, device: patch.device, fitter, goal, windowFitter }, outer.random, outer.meter);
}

/**
 * A few moves inside a window of `width` qudits, where fits cost a fraction of the whole circuit's. The result is
 * checked on the whole circuit.
 */
export function shrinkWindow(search: LocalSearch, from: Rated, width: number, dropShare: number): Rated | undefined {
  const first = search.below(from.ansatz.links.length);
  const window = cutWindow(search, from.ansatz, first, width, WINDOW_LINKS);
  const { length } = window.inside.links;
  if (length < 2) return undefined;
  const inner = windowSearch(search, window, search.subproblem.goal / 10);
  const start = { ansatz: window.inside, weight: weightOf(inner.device, window.inside.links), distance: 0 };
  let current: Rated = start;
  for (let i = 0; i < length && current.ansatz.links.length > 0; i++) {
    current = shrink(inner, current, dropShare) ?? current;
  }
  if (current === start) return undefined;
  const fitted = search.fit(fillWindow(search.device, from.ansatz, window, current.ansatz), 'reach');
  return search.converged(fitted) ? fitted : undefined;
}
