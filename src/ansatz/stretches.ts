// Cutting a netlist into stretches that can be rewritten side by side, and joining them again.

import { type Random, randomIndex } from '../base/random.js';
import type { LocalGroup } from './locals.js';
import { gateCount, type Netlist, NetlistBuilder } from './netlist.js';

/** A netlist of its own, whose wire w is the whole circuit's `places[w]`. */
export interface Stretch {
  places: Int32Array;
  netlist: Netlist;
}

/** The circuit is `head` and then each stretch. Once it has been cut, the head has no gates. */
export interface Partition {
  head: Netlist;
  stretches: Stretch[];
}

/** A stretch follows the gates of this many wires, and takes in those of others only where it must. */
const LEADING_WIRES = 24;

/** For each gate's two ends, the gate before it on that wire and the one after, or −1; and each gate's depth. */
function linkGates({ wires, gates }: Netlist): Record<'before' | 'after' | 'depths' | 'firsts', Int32Array> {
  const count = gates.length / 3;
  const [before, after] = [new Int32Array(2 * count), new Int32Array(2 * count).fill(-1)];
  const [firsts, lastEnd] = [new Int32Array(wires).fill(-1), new Int32Array(wires).fill(-1)];
  const depths = new Int32Array(count);
  for (let end = 0; end < 2 * count; end++) {
    const [gate, wire] = [end >> 1, gates[3 * (end >> 1) + (end & 1)]];
    before[end] = lastEnd[wire] >> 1;
    if (lastEnd[wire] < 0) firsts[wire] = gate;
    else {
      after[lastEnd[wire]] = gate;
      depths[gate] = Math.max(depths[gate], depths[before[end]] + 1);
    }
    lastEnd[wire] = end;
  }
  return { before, after, depths, firsts };
}

/**
 * The gates in groups of the given sizes, which may act one after another. A group is deep rather than wide, so that
 * neighbours in the circuit are in one group however the gates were listed.
 */
function groupGates(netlist: Netlist, nextSize: () => number, random: Random): number[][] {
  const { gates } = netlist;
  const { before, after, depths, firsts: waiting } = linkGates(netlist);
  const isTaken = new Uint8Array(depths.length);
  const groups: number[][] = [];
  const earliest = (wires: Iterable<number>, jitter: number): number => {
    let [found, least] = [-1, Number.POSITIVE_INFINITY];
    for (const wire of wires) {
      const depth = waiting[wire] < 0 ? least : depths[waiting[wire]] + (jitter && jitter * random());
      if (depth < least) [found, least] = [waiting[wire], depth];
    }
    return found;
  };
  for (let left = depths.length; left > 0; ) {
    const group: number[] = [];
    const size = Math.min(left, nextSize());
    let leading: number[] = [];
    const stack: number[] = [];
    while (group.length < size) {
      if (stack.length === 0) {
        const next = earliest(leading, 0);
        if (next < 0) leading = [];
        stack.push(next < 0 ? earliest(waiting.keys(), 8) : next);
      }
      const gate = stack[stack.length - 1];
      const [first, second] = [before[2 * gate], before[2 * gate + 1]];
      if (first >= 0 && !isTaken[first]) stack.push(first);
      else if (second >= 0 && !isTaken[second]) stack.push(second);
      else {
        stack.pop();
        isTaken[gate] = 1;
        group.push(gate);
        for (let side = 0; side < 2; side++) {
          const wire = gates[3 * gate + side];
          waiting[wire] = after[2 * gate + side];
          if (leading.length < LEADING_WIRES && !leading.includes(wire)) leading.push(wire);
        }
      }
    }
    left -= size;
    groups.push(group.sort((a, b) => a - b));
  }
  return groups;
}

/** Cuts into `count` stretches, or as many as there are gates, of about one length. The cuts fall elsewhere each time. */
export function cutStretches(netlist: Netlist, group: LocalGroup, count: number, random: Random): Partition {
  const { wires, gates, locals, phase, error } = netlist;
  const length = gateCount(netlist);
  const share = length / count;
  const offset = 0.7 * (random() - 0.5);
  let [made, taken] = [0, 0];
  const nextSize = (): number => {
    const end = ++made >= count ? length : Math.round(share * (made + offset)) + randomIndex(random, 3);
    const size = Math.max(1, end - taken);
    taken += size;
    return size;
  };
  const own = new Int32Array(wires);
  const stretches = groupGates(netlist, nextSize, random).map((members): Stretch => {
    const places = Int32Array.from(new Set(members.flatMap((gate) => [gates[3 * gate], gates[3 * gate + 1]]))).sort();
    for (const [wire, place] of places.entries()) own[place] = wire;
    const builder = new NetlistBuilder(places.length, group);
    for (const i of members)
      builder.gate(own[gates[3 * i]], own[gates[3 * i + 1]], gates[3 * i + 2], locals, wires + 2 * i);
    return { places, netlist: builder.finish() };
  });
  const head = { wires, gates: new Int32Array(0), locals: locals.slice(0, wires * group.size), phase, error };
  return { head, stretches };
}

export function joinStretches({ head, stretches }: Partition, group: LocalGroup): Netlist {
  const builder = new NetlistBuilder(head.wires, group);
  builder.append(head, [...new Array(head.wires).keys()]);
  for (const { netlist, places } of stretches) builder.append(netlist, places);
  return builder.finish();
}
