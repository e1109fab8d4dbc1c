// Moves among converged circuits.
import { type Device, weightOf } from '../../../ansatz/ansatz.js';
import { ansatzToNetlist, netlistToAnsatz } from '../../../ansatz/netlist.js';
import { closed, opened } from '../../rewrite/gather.js';
import type { LocalSearch, Rated } from '../../rewrite/local-search.js';
import { neighbour } from '../../rewrite/moves.js';
import { WindowRewriter } from '../../rewrite/rewriter.js';
import { shorten } from '../../rewrite/shorten.js';
import type { PartSearch } from './subproblems.js';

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

/**
 * A few moves inside a window of `width` qudits, where fits cost a fraction of the whole circuit's. The result is
 * checked on the whole circuit.
 */
export function shrinkWindow(search: PartSearch, from: Rated, width: number, dropShare: number): Rated | undefined {
  const { device, random, meter } = search;
  const { hardware, goal } = search.subproblem;
  const net = opened(ansatzToNetlist(device, hardware.coupling, from.ansatz));
  const rewriter = new WindowRewriter(hardware, [...new Array(device.qudits).keys()], random, meter);
  const plan = { width, least: 0, gates: WINDOW_LINKS, ports: 0, commuting: 0 };
  const tolerance = { free: Math.sqrt(goal / 10), price: 0, spendable: 0 };
  const saved = rewriter.rewrite(net, search.below(net.length), plan, (window) =>
    shorten(window, tolerance, dropShare),
  );
  if (saved === undefined) return undefined;
  const fitted = search.fit(netlistToAnsatz(device, hardware.coupling, closed(net, device.group.size)), 'reach');
  return search.converged(fitted) ? fitted : undefined;
}
