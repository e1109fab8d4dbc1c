import type { Core } from '../../ansatz/ansatz.js';
import { QUATERNIONS } from '../../ansatz/locals.js';
import { gateCount, type Netlist, NetlistBuilder, ROUNDING } from '../../ansatz/netlist.js';

/** A gate looks back past this many others on each of its wires. */
const MAX_LOOK_BACK = 48;
/** A gate this close to keeping the Z axis is taken to keep it. */
const KEEPS_AXIS = 1e-13;

const Z = Float64Array.of(0, 0, 0, 1);

/** Removes pairs of CZs that meet by commuting, from the inside outwards, in linear time. */
export function cancelPairs(netlist: Netlist, cores: readonly Core[]): Netlist {
  const { wires, gates } = netlist;
  const { multiply } = QUATERNIONS;
  const locals = netlist.locals.slice();
  const latest = Int32Array.from({ length: wires }, (_, wire) => wire);
  /** For each slot, the one before it on its wire. */
  const before = new Int32Array(locals.length / 4);
  const isGone = new Uint8Array(gateCount(netlist));
  const builder = new NetlistBuilder(wires);
  const isCz = (gate: number): boolean => gates[3 * gate + 2] >= 0 && cores[gates[3 * gate + 2]].isCz;

  /** The last CZ with `partner` that a CZ on `wire` can reach, and what lies between. */
  const reach = (
    wire: number,
    partner: number,
  ): { slot: number; after: number; flips: boolean; error: number } | undefined => {
    let [flips, error, after] = [false, 0, -1];
    for (let slot = latest[wire], passed = 0; slot >= wires && passed < MAX_LOOK_BACK; slot = before[slot], passed++) {
      const diagonal = Math.abs(locals[4 * slot]) + Math.abs(locals[4 * slot + 3]);
      const rest = Math.abs(locals[4 * slot + 1]) + Math.abs(locals[4 * slot + 2]);
      const gate = (slot - wires) >> 1;
      if (Math.min(diagonal, rest) > KEEPS_AXIS || !isCz(gate)) return undefined;
      flips = flips !== diagonal < rest;
      error += 2 * Math.min(diagonal, rest);
      if (gates[3 * gate] + gates[3 * gate + 1] - wire === partner) return { slot, after, flips, error };
      after = slot;
    }
    return undefined;
  };

  for (let i = 0; i < isGone.length; i++) {
    const ends = [gates[3 * i], gates[3 * i + 1]];
    const first = isCz(i) ? reach(ends[0], ends[1]) : undefined;
    const second = first && reach(ends[1], ends[0]);
    ends.forEach((wire, side) => {
      const own = wires + 2 * i + side;
      if (!first || !second) {
        before[own] = latest[wire];
        latest[wire] = own;
        return;
      }
      const [{ slot, after, error }, other] = side === 0 ? [first, second] : [second, first];
      multiply(locals, 4 * slot, locals, 4 * before[slot], locals, 4 * before[slot]);
      if (after < 0) latest[wire] = before[slot];
      else before[after] = before[slot];
      const last = 4 * latest[wire];
      // A flip on one wire leaves a Z, which is i times its quaternion, on the other; two flips leave a sign as well.
      if (other.flips) {
        multiply(Z, 0, locals, last, locals, last);
        builder.turnPhase(side === 1 && second.flips ? -Math.PI / 2 : Math.PI / 2);
      }
      multiply(locals, 4 * own, locals, last, locals, last);
      builder.error += error + 3 * ROUNDING;
      isGone[i] = isGone[(slot - wires) >> 1] = 1;
    });
  }

  for (let wire = 0; wire < wires; wire++) builder.slot(wire, locals, wire);
  for (let i = 0; i < isGone.length; i++) {
    if (!isGone[i]) builder.gate(gates[3 * i], gates[3 * i + 1], gates[3 * i + 2], locals, wires + 2 * i);
  }
  builder.turnPhase(netlist.phase);
  builder.error += netlist.error;
  return builder.finish();
}
