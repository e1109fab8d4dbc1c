// A walk among equal circuits, one window at a time.
import type { Netlist } from '../../ansatz/netlist.js';
import type { Stretch } from '../../ansatz/stretches.js';
import { type Random, randomIndex } from '../../base/random.js';
import { closed, type OpenNetlist, opened } from './gather.js';
import type { Hardware } from './hardware.js';
import type { Meter } from './local-search.js';
import { type WindowPlan, WindowRewriter } from './rewriter.js';
import { shorten, type Tolerance } from './shorten.js';

export interface WalkOrder extends Tolerance {
  /** The most √δ that the whole walk may add. */
  allowance: number;
  /** Then it may try rarer windows, or go uphill for a while. It never ends there. */
  isStalled: boolean;
}

/** The √δ under which a replacement counts as exact. Nearly all are far under it, so that millions do no harm. */
export function exactTolerance(threshold: number): number {
  return Math.min(1e-11, Math.sqrt(threshold) / 1000);
}

/** A walk has stalled after this many modelled microseconds without a gain, for each gate. */
export const STALLED_AFTER = 10_000;

/** Windows on three qubits and on four. A larger one gains more often for its cost, but each port makes its fits dearer. */
const NARROW = { width: 3, least: 5, longShare: 0.2, portedShare: 0.45, ports: [1, 2, 2, 3, 3, 4] };
const BROAD = { width: 4, least: 6, longShare: 0, portedShare: 0.12, ports: [1, 1, 2] };
/** The same for a stalled walk that looks further afield: at dearer windows, and at those that seldom gain. */
const RARE_NARROW = { width: 3, least: 4, longShare: 0, portedShare: 0.6, ports: [2, 3, 4, 5, 6] };
const RARE_BROAD = { width: 4, least: 5, longShare: 0, portedShare: 0.6, ports: [1, 2, 2, 3, 4] };
const BROAD_SHARE = 0.2;
/** A window on one pair only drops gates. That is how a weak interaction goes, once the threshold can pay for it. */
const PAIR = { width: 2, least: 0, gates: 4, ports: 0, commuting: 1 };
const PAIR_SHARE = 0.1;
/** The most gates that a window takes is drawn from a range, unless it is to be long enough for bricks. */
const GATES = { least: 4, most: 14, long: 32 };
const COMMUTING = 0.7;
const DROP_SHARE = 0.33;

/** The share of a stalled walk's windows that add a gate; the windows it then has to win that back; and how many gates away they may start. */
const KICKS = { share: 0.005, windows: 200, reach: 16 };

const STALLED_MANNERS = ['plain', 'kicks', 'rare'];

function drawPlan({ generalFitter }: Hardware, isRare: boolean, random: Random): WindowPlan {
  if (generalFitter) return { width: 2, least: 0, gates: GATES.long, ports: 0, commuting: 0 };
  if (random() < PAIR_SHARE) return PAIR;
  const [narrow, broad] = isRare ? [RARE_NARROW, RARE_BROAD] : [NARROW, BROAD];
  const { width, least, longShare, portedShare, ports: choices } = random() < BROAD_SHARE ? broad : narrow;
  const isLong = random() < longShare;
  const gates = isLong ? GATES.long : GATES.least + randomIndex(random, GATES.most - GATES.least + 1);
  const ports = !isLong && random() < portedShare ? choices[randomIndex(random, choices.length)] : 0;
  return { width, least, gates, ports, commuting: COMMUTING };
}

/** A random one of the gates on `wires` that are close to position `centre`. */
function gateNear({ gates, length }: OpenNetlist, wires: readonly number[], centre: number, random: Random): number {
  const near: number[] = [];
  for (const direction of [-1, 1]) {
    const enough = near.length + KICKS.reach;
    for (let i = Math.min(centre, length - 1); i >= 0 && i < length && near.length < enough; i += direction) {
      if (wires.includes(gates[3 * i]) || wires.includes(gates[3 * i + 1])) near.push(i);
    }
  }
  return near.length > 0 ? near[randomIndex(random, near.length)] : randomIndex(random, length);
}

/** Walks until the meter's budget or the allowance is spent. The netlist that comes back is no heavier. */
export function walkWindows(
  hardware: Hardware,
  { netlist: start, places }: Stretch,
  order: WalkOrder,
  random: Random,
  meter: Meter,
): Netlist {
  const { size } = hardware.coupling.group;
  const rewriter = new WindowRewriter(hardware, places, random, meter);
  const manner = order.isStalled ? STALLED_MANNERS[randomIndex(random, STALLED_MANNERS.length)] : 'plain';
  let net = opened(start);
  const left = (): number => start.error + order.allowance - net.error;
  const goesOn = (): boolean =>
    net.length > 1 && meter.work < meter.budget && left() > 4 * order.free && !meter.stopped();
  const step = (first: number, uphill: boolean): number | undefined =>
    rewriter.rewrite(net, first, drawPlan(hardware, manner === 'rare', random), (window) => {
      const spendable = start.error + order.spendable - net.error;
      return shorten(
        window,
        { free: order.free, price: order.price, spendable },
        window.width === 2 && !hardware.generalFitter ? 1 : DROP_SHARE,
        uphill,
      );
    });

  while (goesOn()) {
    const first = randomIndex(random, net.length);
    if (manner !== 'kicks' || random() >= KICKS.share) {
      step(first, false);
      continue;
    }
    const before = closed(net, size);
    let excess = -(step(first, true) ?? 0);
    const { wires } = rewriter;
    for (let i = 0; excess > 1e-9 && i < KICKS.windows && goesOn(); i++) {
      excess -= step(gateNear(net, wires, first, random), false) ?? 0;
    }
    if (excess > 1e-9) net = opened(before);
  }
  return closed(net, size);
}
