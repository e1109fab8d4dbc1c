// A netlist of CZs as a phase polynomial: CNOTs, a turn about Z for each of some parities, and walls, which are neither.
// By the sum over paths, any CNOTs will do that bring the same parity to each wall and to each wire's end.
import { gateCount, type Netlist, NetlistBuilder, ROUNDING } from '../../ansatz/netlist.js';
import type { Random } from '../../base/random.js';
import {
  aboutZ,
  diagonalPart,
  HADAMARD,
  inverse,
  offDiagonalPart,
  PAULI_X,
  product,
  type Rotation,
  rotationAt,
  UNTURNED,
} from '../../linalg/rotation.js';
import type { Network, NetworkGate } from './anneal.js';

/** Tilts and angles this small are dropped, at the netlist's cost. */
const NOISE = 1e-13;

/** A sum of variables: exactly, as a set of bits, and by its code. */
interface Parity {
  bits: bigint;
  code: number;
}

/** A single-qubit gate, or a gate of the netlist that is no CZ. `before` acts first, on each of its wires. */
interface Wall {
  kind?: number;
  before: Rotation[];
  inputs: bigint[];
}

export interface PhasePolynomial extends Pick<Netlist, 'phase' | 'error'> {
  network: Network;
  first: Rotation[];
  last: Rotation[];
  outputs: bigint[];
  walls: Wall[];
  /** The angle of the RZ on each parity. */
  turns: Map<bigint, number>;
}

function isWall(rotation: Rotation): boolean {
  return Math.min(diagonalPart(rotation), offDiagonalPart(rotation)) > NOISE;
}

/** What stands between two CNOTs on a wire, when `slot` stands between their CZs. */
function between(slot: Rotation, afterTarget: boolean, beforeTarget: boolean): Rotation {
  const entered = afterTarget ? product(slot, HADAMARD) : slot;
  return beforeTarget ? product(inverse(HADAMARD), entered) : entered;
}

/**
 * For each gate, the side that is its CNOT's target, or −1 for a gate that is no CZ. It is b, unless turning round all the
 * CNOTs that no wall separates from it leaves fewer walls, as when they stand between Hadamards.
 */
function chooseTargets({ wires, gates, locals }: Netlist): Int8Array {
  const targets = Int8Array.from({ length: gates.length / 3 }, (_, i) => (gates[3 * i + 2] === 0 ? 1 : -1));
  const hasWall = (from: number, to: number): boolean =>
    isWall(between(rotationAt(locals, wires + from), targets[from >> 1] === (from & 1), targets[to >> 1] === (to & 1)));
  const leaders = Int32Array.from(targets.keys());
  const leaderOf = (gate: number): number => {
    let leader = gate;
    for (; leaders[leader] !== leader; leader = leaders[leader]) leaders[leader] = leaders[leaders[leader]];
    return leader;
  };
  const joints: [from: number, to: number][] = [];
  const lastEnd = new Int32Array(wires).fill(-1);
  for (let end = 0; end < 2 * targets.length; end++) {
    const wire = gates[3 * (end >> 1) + (end & 1)];
    const from = lastEnd[wire];
    lastEnd[wire] = end;
    if (from < 0) continue;
    joints.push([from, end]);
    if (targets[from >> 1] >= 0 && targets[end >> 1] >= 0 && !hasWall(from, end))
      leaders[leaderOf(end >> 1)] = leaderOf(from >> 1);
  }
  const groups = new Map<number, { gates: number[]; joints: typeof joints }>();
  for (const gate of targets.keys()) {
    if (targets[gate] < 0) continue;
    const group = groups.get(leaderOf(gate)) ?? { gates: [], joints: [] };
    groups.set(leaderOf(gate), group);
    group.gates.push(gate);
  }
  for (const joint of joints)
    for (const leader of new Set(joint.map((end) => leaderOf(end >> 1)))) groups.get(leader)?.joints.push(joint);
  for (const group of groups.values()) {
    const walls = (): number => group.joints.filter(([from, to]) => hasWall(from, to)).length;
    const turnRound = (): void => {
      for (const gate of group.gates) targets[gate] ^= 1;
    };
    const before = walls();
    turnRound();
    if (walls() >= before) turnRound();
  }
  return targets;
}

/** The gates of kind 0 must be CZs. */
export function toPhasePolynomial(netlist: Netlist, random: Random): PhasePolynomial {
  const { wires, gates, locals } = netlist;
  const targets = chooseTargets(netlist);
  let { phase, error } = netlist;
  const codes: number[] = [];
  const variable = (): Parity => {
    codes.push((random() * 2 ** 32) | 0 || 1);
    return { bits: 1n << BigInt(codes.length - 1), code: codes[codes.length - 1] };
  };
  const values = Array.from({ length: wires }, variable);
  /** A wire holds its parity's opposite when an X is still owed on it. */
  const flipped = new Uint8Array(wires);
  const first = values.map((_, wire) => rotationAt(locals, wire));
  const pending: (Rotation | undefined)[] = [];
  const terms = new Map<bigint, { code: number; angle: number }>();
  const walls: Wall[] = [];
  const network: NetworkGate[] = [];

  const settled = (wire: number, rotation: Rotation): Rotation => {
    if (!flipped[wire]) return rotation;
    flipped[wire] = 0;
    phase += Math.PI / 2;
    return product(rotation, PAULI_X);
  };
  const addWall = (on: number[], before: Rotation[], kind?: number): void => {
    network.push({ a: on[0], b: on[1] ?? -1, wall: walls.length });
    walls.push({
      kind,
      before: on.map((wire, i) => settled(wire, before[i])),
      inputs: on.map((wire) => values[wire].bits),
    });
    const fresh = [variable(), variable()];
    for (const [i, wire] of on.entries()) values[wire] = fresh[i];
  };
  /** Takes in what precedes a gate on one of its wires. */
  const arrive = (wire: number, isTarget: boolean): void => {
    const held = pending[wire];
    const rotation = between(held ?? first[wire], false, isTarget);
    if (!held) first[wire] = rotation;
    else if (isWall(rotation)) addWall([wire], [rotation]);
    else {
      const flips = offDiagonalPart(rotation) > 0.5;
      const upright = flips ? product(inverse(PAULI_X), rotation) : rotation;
      const { bits, code } = values[wire];
      const angle = 2 * Math.atan2(upright[3], upright[0]) * (flipped[wire] ? -1 : 1);
      terms.set(bits, { code, angle: (terms.get(bits)?.angle ?? 0) + angle });
      error += offDiagonalPart(upright);
      flipped[wire] ^= Number(flips);
      if (flips) phase -= Math.PI / 2;
    }
  };

  for (let i = 0; i < gateCount(netlist); i++) {
    const on = [gates[3 * i], gates[3 * i + 1]];
    for (const side of [0, 1]) arrive(on[side], targets[i] === side);
    if (targets[i] < 0) addWall(on, [UNTURNED, UNTURNED], gates[3 * i + 2]);
    else {
      const [a, b] = [on[1 - targets[i]], on[targets[i]]];
      network.push({ a, b });
      values[b] = { bits: values[a].bits ^ values[b].bits, code: values[a].code ^ values[b].code };
      flipped[b] ^= flipped[a];
    }
    for (const side of [0, 1])
      pending[on[side]] = between(rotationAt(locals, wires + 2 * i + side), targets[i] === side, false);
    error += 4 * ROUNDING;
  }
  const last = first.map((_, wire) => settled(wire, pending[wire] ?? UNTURNED));

  const turns = new Map<bigint, number>();
  const required: number[] = [];
  const turn = (bits: bigint, angle: number): unknown => turns.set(bits, (turns.get(bits) ?? 0) + angle);
  for (const [bits, { code, angle }] of terms) {
    const halfTurns = Math.round(angle / Math.PI);
    const rest = Math.abs(angle - halfTurns * Math.PI);
    if (rest > NOISE) {
      turn(bits, angle);
      required.push(code);
      continue;
    }
    // RZ(π) is −i·Z, and Z on a sum is Z on each of its variables, which needs no CNOT.
    error += rest;
    phase -= (halfTurns * Math.PI) / 2;
    for (let left = halfTurns % 2 === 0 ? 0n : bits; left !== 0n; left &= left - 1n) {
      turn(left & -left, Math.PI);
      phase += Math.PI / 2;
    }
  }
  return {
    network: { wires, gates: network, codes: Int32Array.from(codes), required: Int32Array.from(required) },
    first,
    last,
    outputs: values.map(({ bits }) => bits),
    walls,
    turns,
    phase,
    error,
  };
}

/**
 * The polynomial on other CNOTs. It works with exact parities, and trusts nothing of whatever found those CNOTs: there is
 * no netlist unless every parity is shown and every wall and end gets its own.
 */
export function fromPhasePolynomial(polynomial: PhasePolynomial, gates: readonly NetworkGate[]): Netlist | undefined {
  const { first, last, outputs, walls } = polynomial;
  const { wires } = polynomial.network;
  const builder = new NetlistBuilder(wires);
  const turns = new Map(polynomial.turns);
  const values: bigint[] = [];
  const passed = new Set<number>();
  const show = (wire: number, bits: bigint): void => {
    values[wire] = bits;
    const angle = turns.get(bits);
    if (angle !== undefined) builder.rotation(wire, aboutZ(angle));
    turns.delete(bits);
  };
  for (let wire = 0; wire < wires; wire++) {
    builder.rotation(wire, first[wire]);
    show(wire, 1n << BigInt(wire));
  }
  for (const { a, b, wall } of gates) {
    if (wall === undefined) {
      builder.cnot(a, b);
      show(b, values[a] ^ values[b]);
      continue;
    }
    const { kind, before, inputs } = walls[wall];
    const on = b < 0 ? [a] : [a, b];
    if (on.some((wire, i) => values[wire] !== inputs[i])) return undefined;
    passed.add(wall);
    for (const [i, wire] of on.entries()) builder.rotation(wire, before[i]);
    if (kind !== undefined) builder.gate(a, b, kind);
    for (const [i, wire] of on.entries()) show(wire, 1n << BigInt(wires + 2 * wall + i));
  }
  if (turns.size > 0 || passed.size < walls.length || outputs.some((bits, wire) => values[wire] !== bits))
    return undefined;
  for (const [wire, rotation] of last.entries()) builder.rotation(wire, rotation);
  builder.turnPhase(polynomial.phase);
  builder.error += polynomial.error;
  return builder.finish();
}
