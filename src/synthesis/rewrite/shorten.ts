// A short walk among the circuits that equal one window.
import { weightOf } from '../../ansatz/ansatz.js';
import { brickwork } from './brickwork.js';
import { genericLinks, type Rated } from './local-search.js';
import { lengthened, neighbour } from './moves.js';
import type { OpenWindow, Replacement } from './rewriter.js';

/** The √δ that one replacement may add: `free`, or `price` for each unit of weight that it saves, up to `spendable`. */
export interface Tolerance {
  free: number;
  price: number;
  spendable: number;
}

/** A window gets a fit for each of its gates, up to this many, and two more after each gain. */
const MAX_TRIES = 12;
/** Moves that would disturb the ports are drawn in vain, but only so often. */
const MAX_DRAWS = 100;
/** Of the moves that only drop gates, those that drop one. In a circuit as people write it, gates mostly go in pairs. */
const SINGLE_DROPS = 0.35;
/** In modelled microseconds. */
const DRAW_COST = 2;

function keepsPorts({ old, kinds }: OpenWindow, links: readonly number[]): boolean {
  let at = 0;
  const nextPort = (): number | undefined => {
    while (old.links[at] < kinds.length) at++;
    return old.links[at++];
  };
  return links.every((link) => link < kinds.length || link === nextPort()) && nextPort() === undefined;
}

/** A window longer than a generic one is as good as generic, and bricks replace it at once. */
function asBricks({ device, width, old, ports, search, confirm }: OpenWindow, limit: number): Replacement | undefined {
  const generic = genericLinks(device, device.radix ** (2 * width) - 1);
  if (ports > 0 || old.links.length <= generic) return undefined;
  const bricks = brickwork(search, generic);
  return bricks.weight < weightOf(device, old.links) && search.converged(bricks)
    ? confirm(bricks.ansatz, limit)
    : undefined;
}

/**
 * Makes moves that keep or lower the weight, and returns where they end. Most gains come after a run of moves that gain
 * nothing. `dropShare` of the moves only drop gates. With `uphill`, it makes one move that adds a gate instead.
 */
export function shorten(
  window: OpenWindow,
  tolerance: Tolerance,
  dropShare: number,
  uphill: boolean = false,
): Replacement | undefined {
  const { device, kinds, old, ports, search, confirm } = window;
  const weight = weightOf(device, old.links);
  const allowed = (next: number): number =>
    Math.max(tolerance.free, Math.min(tolerance.spendable, tolerance.price * (weight - next)));
  let confirmed = asBricks(window, tolerance.free);
  let current: Rated = confirmed ?? { ansatz: old, weight, distance: 0 };
  let tries = Math.min(MAX_TRIES, old.links.length - ports);
  for (let draws = 0; tries > 0 && draws < MAX_DRAWS && current.ansatz.links.length > ports; draws++) {
    const moved = uphill
      ? lengthened(search, current.ansatz, search.below(kinds.length))
      : neighbour(search, current.ansatz, dropShare, SINGLE_DROPS);
    const next = weightOf(device, moved.links);
    search.meter.work += DRAW_COST;
    if ((next > current.weight && !uphill) || (ports > 0 && !keepsPorts(window, moved.links))) continue;
    tries--;
    const goal = Math.max(search.subproblem.goal, allowed(next) ** 2);
    const fitted = search.fit(moved, 'reach', 60, goal);
    if (!(fitted.distance < goal)) continue;
    if (next === current.weight) {
      current = fitted;
      continue;
    }
    const checked = confirm(fitted.ansatz, allowed(next));
    if (!checked) continue;
    if (uphill) return checked;
    current = confirmed = checked;
    tries += 2;
  }
  if (current === confirmed || current.ansatz === old) return confirmed;
  return confirm(current.ansatz, allowed(current.weight)) ?? confirmed;
}
