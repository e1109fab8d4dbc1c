// Simulated annealing on a network of CNOTs that must show each of some parities on a wire at some time.
import type { Random } from '../../base/random.js';

/** A CNOT from `a` to `b`; or, with a `wall`, a gate that stays as it is, on `a` and on `b` unless that is −1. */
export interface NetworkGate {
  a: number;
  b: number;
  wall?: number;
}

/**
 * Each wire starts with a variable of its own, and gets a new one from each wall. A parity is a sum of variables, known
 * here by the XOR of their random 32-bit codes.
 */
export interface Network {
  wires: number;
  gates: NetworkGate[];
  /** The codes of the wires' first variables, and then of two for each wall. */
  codes: Int32Array;
  required: Int32Array;
}

export interface Schedule {
  steps: number;
  hottest: number;
  coldest: number;
}

const [FREE, CNOT, WALL, TERMINAL] = [0, 1, 2, 3];
/** The temperature, the best circuit and the stop flag are looked at once in this many steps. */
const SWEEP = 4096;
/** No search along a wire goes past more gates than this. */
const MAX_REACH = 24;
/** How often a pair of CNOTs is tried, for each single one that the heat lets in; and how many gates away its other wire may be. */
const GADGET_SHARE = 0.1;
const GADGET_HOPS = 3;

/**
 * The gates on each wire are a linked list of *ends*: end 2g is gate g's control and 2g + 1 its target. Each gate has a
 * time between 0 and 1, which orders it among the gates that it shares no wire with.
 */
export class Annealer {
  private count = 0;
  private readonly kind: Uint8Array;
  private readonly wall: Int32Array;
  private readonly time: Float64Array;
  private readonly wire: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** The parity on an end's wire just after it. */
  private readonly value: Int32Array;
  private readonly spare: number[] = [];
  /** An open-addressed table of the required parities, and how many targets show each. Its last entry stands for all others. */
  private readonly keys: Int32Array;
  private readonly shown: Int32Array;
  private readonly mask: number;
  private readonly firstGate: number;
  private top: number;
  private uphill = 0;

  constructor(
    { wires, gates, codes, required }: Network,
    private readonly isCoupled: (a: number, b: number) => boolean,
    private readonly random: Random,
  ) {
    const capacity = 2 * wires + 2 * gates.length + 64;
    this.kind = new Uint8Array(capacity);
    this.wall = new Int32Array(capacity);
    this.time = new Float64Array(capacity);
    this.wire = new Int32Array(2 * capacity).fill(-1);
    this.next = new Int32Array(2 * capacity);
    this.previous = new Int32Array(2 * capacity);
    this.value = new Int32Array(2 * capacity);
    this.mask = 2 ** Math.ceil(Math.log2(4 * required.length + 4)) - 1;
    this.keys = new Int32Array(this.mask + 1);
    this.shown = new Int32Array(this.mask + 2);
    this.shown[this.mask + 1] = 2 ** 30;
    for (const parity of required) {
      let at = parity & this.mask;
      while (this.keys[at] !== 0 && this.keys[at] !== parity) at = (at + 1) & this.mask;
      this.keys[at] = parity;
    }
    for (let wire = 0; wire < wires; wire++) {
      const [start, finish] = [2 * wire, 2 * (wires + wire)];
      this.kind[wire] = this.kind[wires + wire] = TERMINAL;
      this.time[wires + wire] = 1;
      this.next[start] = finish;
      this.previous[finish] = start;
      this.wire[start] = this.wire[finish] = wire;
      this.value[start] = codes[wire];
      this.shown[this.entry(codes[wire])]++;
    }
    this.firstGate = 2 * wires;
    this.top = this.firstGate;
    const last = (wire: number): number => this.previous[2 * (wires + wire)];
    gates.forEach(({ a, b, wall }, i) => {
      const time = (i + 1) / (gates.length + 1);
      if (wall === undefined) {
        this.add(last(a), last(b), time);
        return;
      }
      const gate = this.top++;
      this.kind[gate] = WALL;
      this.wall[gate] = wall;
      this.time[gate] = time;
      (b < 0 ? [a] : [a, b]).forEach((wire, side) => {
        this.link(2 * gate + side, last(wire), codes[wires + 2 * wall + side]);
        this.shown[this.entry(this.value[2 * gate + side])]++;
      });
    });
  }

  /** Cools the network, and returns the last of its states with the fewest CNOTs. */
  anneal({ steps, hottest, coldest }: Schedule, stopped: () => boolean): NetworkGate[] {
    let [best, fewest] = [this.gates(), this.count];
    const sweeps = Math.ceil(steps / SWEEP);
    for (let sweep = 0; sweep < sweeps && !stopped(); sweep++) {
      // The last twentieth is a quench.
      const progress = sweep / (0.95 * sweeps);
      this.uphill = progress < 1 ? Math.exp(-1 / (hottest + (coldest - hottest) * progress)) : 0;
      for (let step = 0; step < SWEEP; step++) this.step();
      if (this.count < fewest || (this.count === fewest && sweep === sweeps - 1))
        [best, fewest] = [this.gates(), this.count];
    }
    return best;
  }

  private gates(): NetworkGate[] {
    const { kind, time, wire, wall } = this;
    const live: number[] = [];
    for (let gate = this.firstGate; gate < this.top; gate++) if (kind[gate] !== FREE) live.push(gate);
    return live
      .sort((x, y) => time[x] - time[y])
      .map((gate) => ({
        a: wire[2 * gate],
        b: wire[2 * gate + 1],
        wall: kind[gate] === WALL ? wall[gate] : undefined,
      }));
  }

  private entry(parity: number): number {
    const { keys, mask } = this;
    for (let at = parity & mask; keys[at] !== 0; at = (at + 1) & mask) if (keys[at] === parity) return at;
    return mask + 1;
  }

  private isNeeded(target: number): boolean {
    return this.shown[this.entry(this.value[target])] === 1;
  }

  private show(target: number, parity: number): void {
    this.shown[this.entry(this.value[target])]--;
    this.shown[this.entry(parity)]++;
    this.value[target] = parity;
  }

  private link(end: number, after: number, parity: number): void {
    const { next, previous } = this;
    next[end] = next[after];
    previous[end] = after;
    previous[next[after]] = end;
    next[after] = end;
    this.wire[end] = this.wire[after];
    this.value[end] = parity;
  }

  private unlink(end: number): void {
    this.next[this.previous[end]] = this.next[end];
    this.previous[this.next[end]] = this.previous[end];
  }

  /** Adds a CNOT whose ends follow the two given. */
  private add(control: number, target: number, time: number): number {
    const gate = this.spare.pop() ?? this.top++;
    this.kind[gate] = CNOT;
    this.time[gate] = time;
    this.link(2 * gate, control, this.value[control]);
    this.link(2 * gate + 1, target, this.value[target] ^ this.value[control]);
    this.shown[this.entry(this.value[2 * gate + 1])]++;
    this.count++;
    return gate;
  }

  private remove(gate: number): void {
    this.shown[this.entry(this.value[2 * gate + 1])]--;
    this.unlink(2 * gate);
    this.unlink(2 * gate + 1);
    this.kind[gate] = FREE;
    this.spare.push(gate);
    this.count--;
  }

  private get isFull(): boolean {
    return this.spare.length < 2 && this.top + 2 > this.kind.length;
  }

  private isTarget(end: number): boolean {
    return (end & 1) === 1 && this.kind[end >> 1] === CNOT;
  }

  /** Whether `end` is the target of a CNOT that adds the parity which `control` sees. */
  private isTwin(end: number, control: number): boolean {
    return this.isTarget(end) && this.value[end - 1] === this.value[control];
  }

  private step(): void {
    const { kind, time, next, previous, random } = this;
    const first = 2 * this.firstGate + Math.floor(random() * 2 * (this.top - this.firstGate));
    const gate = first >> 1;
    if (kind[gate] === FREE || this.wire[first] < 0) return;
    const second = next[first];
    if (kind[gate] === CNOT && kind[second >> 1] === CNOT) {
      if (first & 1 && this.isTwin(second, first - 1)) {
        if (!this.isNeeded(first)) {
          this.remove(gate);
          this.remove(second >> 1);
          return;
        }
      } else if (this.wire[first ^ 1] !== this.wire[second ^ 1] && this.exchange(first, second)) return;
    }
    if (random() < GADGET_SHARE * this.uphill && this.addGadget(first)) return;
    const other = this.wire[first ^ 1] < 0 ? first : first ^ 1;
    const earliest = Math.max(time[previous[first] >> 1], time[previous[other] >> 1]);
    const latest = Math.min(time[second >> 1], time[next[other] >> 1]);
    if (latest - earliest > 1e-12) time[gate] = earliest + (latest - earliest) * (0.01 + 0.98 * random());
  }

  /** Exchanges two CNOTs on three wires, whose ends `first` and `second` are neighbours on one. */
  private exchange(first: number, second: number): boolean {
    const { time, next, previous, value, random } = this;
    const earliest = Math.max(
      time[previous[first] >> 1],
      time[previous[first ^ 1] >> 1],
      time[previous[second ^ 1] >> 1],
    );
    const latest = Math.min(time[next[second] >> 1], time[next[first ^ 1] >> 1], time[next[second ^ 1] >> 1]);
    if (latest - earliest < 1e-12) return false;
    const unit = (latest - earliest) / 4;
    let start = earliest + unit * (0.5 + random());
    if ((first & 1) !== (second & 1)) {
      // CNOT(a, b) and CNOT(b, c) change places at the price of a CNOT(a, c), which may cancel with one that is there.
      const [into, outOf] = first & 1 ? [first, second] : [second, first];
      const [a, c] = [into - 1, outOf + 1];
      if (this.isTwin(previous[c], a) && !this.isNeeded(previous[c])) this.remove(previous[c] >> 1);
      else if (this.isTwin(next[c], a) && !this.isNeeded(c)) {
        this.show(c, value[next[c]]);
        this.remove(next[c] >> 1);
      } else if (random() >= this.uphill || this.isFull || !this.isCoupled(this.wire[a], this.wire[c])) return false;
      else if (random() < 0.5) {
        this.add(previous[a], previous[c], start);
        start += unit;
      } else {
        this.show(c, value[c] ^ value[a]);
        this.add(a, c, start + 2 * unit);
      }
      value[outOf] ^= value[a];
    } else if (first & 1) {
      if (this.isNeeded(first)) return false;
      const total = value[second];
      this.show(second, total ^ value[first - 1]);
      this.show(first, total);
    }
    this.unlink(first);
    this.link(first, second, value[first]);
    time[second >> 1] = start;
    time[first >> 1] = start + unit;
    return true;
  }

  /** Shows a required parity once more, by a CNOT twice between this end's wire and one nearby, so that it can go elsewhere. */
  private addGadget(end: number): boolean {
    const { time, next, previous, random, wire, value } = this;
    let other = end;
    for (let hops = 1 + Math.floor(random() * GADGET_HOPS); hops > 0; hops--) {
      const along = random() < 0.5 ? next[other] : previous[other];
      if (this.kind[along >> 1] === CNOT) other = along ^ 1;
    }
    if (wire[other] === wire[end] || this.isFull || !this.isCoupled(wire[other], wire[end])) return false;
    const from = time[end >> 1];
    const when = from + (time[next[end] >> 1] - from) * random();
    for (let steps = 0; time[other >> 1] > when; other = previous[other]) if (steps++ > MAX_REACH) return false;
    for (let steps = 0; time[next[other] >> 1] < when; other = next[other]) if (steps++ > MAX_REACH) return false;
    if (this.entry(value[end] ^ value[other]) > this.mask) return false;
    const room = Math.min(time[next[end] >> 1], time[next[other] >> 1]) - when;
    if (room < 1e-12 || when - Math.max(from, time[other >> 1]) < 1e-12) return false;
    const gate = this.add(other, end, when);
    this.add(2 * gate, 2 * gate + 1, when + room / 2);
    return true;
  }
}
