// A walk among equal circuits, one window at a time.
import type { Netlist } from '../../ansatz/netlist.js';
import type { Stretch } from '../../ansatz/stretches.js';
import { type Random, randomIndex } from '../../base/random.js';
import { stat, T } from '../../base/tune.js';
import { closed, opened } from './gather.js';
import type { Hardware } from './hardware.js';
import type { Meter } from './local-search.js';
import { type Tolerance, type WindowPlan, WindowRewriter } from './rewriter.js';

export interface WalkOrder extends Tolerance {
  /** The most √δ that the whole walk may add. */
  allowance: number;
  /** Whether it may go uphill for a while. It never ends there. */
  kicks: boolean;
}

/** The √δ under which a replacement counts as exact. Nearly all are far under it, so that millions do no harm. */
export function exactTolerance(threshold: number): number {
  return Math.min(1e-11, Math.sqrt(threshold) / 1000);
}

function drawPlan({ generalFitter }: Hardware, random: Random): WindowPlan {
  if (generalFitter) return { width: 2, gates: 32, ports: 0, commuting: 0, dropShare: 0.5 };
  const width = random() < T.WIDE ? 4 : 3;
  const gates = width === 3 && random() < T.LONG ? 32 : T.MINL + randomIndex(random, T.LINKS - T.MINL + 1);
  const ports = gates < 32 && random() < T.PORT_SHARE ? 1 + randomIndex(random, T.PORTS) : 0;
  return { width, gates, ports, commuting: T.COMMUTE, dropShare: T.DROP };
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
  let net = opened(start);
  const left = (): number => start.error + order.allowance - net.error;
  const goesOn = (): boolean =>
    net.length > 1 && meter.work < meter.budget && left() > 4 * order.free && !meter.stopped();
  const step = (first: number, uphill: boolean): number | undefined =>
    rewriter.rewrite(
      net,
      first,
      { ...drawPlan(hardware, random), uphill },
      { ...order, spendable: start.error + order.spendable - net.error },
    );

  const near = (wires: readonly number[], centre: number): number => {
    const touching: number[] = [];
    const touches = (i: number): boolean => wires.includes(net.gates[3 * i]) || wires.includes(net.gates[3 * i + 1]);
    for (let i = Math.min(centre, net.length) - 1; i >= 0 && touching.length < T.NEAR; i--)
      if (touches(i)) touching.push(i);
    const before = touching.length;
    for (let i = centre; i < net.length && touching.length < before + T.NEAR; i++) if (touches(i)) touching.push(i);
    return touching.length > 0 ? touching[randomIndex(random, touching.length)] : randomIndex(random, net.length);
  };

  while (goesOn()) {
    const first = randomIndex(random, net.length);
    if (!order.kicks || random() >= T.KICK) {
      step(first, false);
      continue;
    }
    const before = closed(net, size);
    let excess = -(step(first, true) ?? 0);
    const { wires } = rewriter;
    if (excess > 0) stat('kicks');
    let i = 0;
    for (; excess > 1e-9 && i < T.FOCUS && goesOn(); i++) excess -= step(near(wires, first), false) ?? 0;
    if (i > 0) stat('kick steps', i);
    if (excess > 1e-9) {
      net = opened(before);
      stat('reverts');
    }
  }
  return closed(net, size);
}
