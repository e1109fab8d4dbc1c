// Swaps chosen by looking ahead, after Li, Ding and Xie's SABRE. It knows gates only as pairs of qubits.
import type { Random } from '../base/random.js';
import type { CouplingMap } from './graph.js';

/** Gate i acts on `wires[2i]` and `wires[2i + 1]`, once qubits `meets[2i]` and `meets[2i + 1]` are neighbours, or at once if those are −1. */
export interface Demands {
  qubits: number;
  wires: Int32Array;
  meets: Int32Array;
}

export interface Route {
  /** Pairs: a gate's index and −1, or the two sites to swap. */
  steps: number[];
  /** The site of each qubit at the start, and at the end. */
  start: Int32Array;
  sites: Int32Array;
  /** In CZs: a swap costs three, but only one straight after a gate on its own edge. */
  cost: number;
}

/** Swaps are sought for this many waiting gates, the oldest, so that a wide circuit's cost no more than a narrow one's. */
const MAX_FRONT = 16;
/** The gates behind those that count too. */
const LOOK_AHEAD = 16;

export function reversed({ qubits, wires, meets }: Demands): Demands {
  return { qubits, wires: wires.toReversed(), meets: meets.toReversed() };
}

class Router {
  readonly steps: number[] = [];
  readonly sites: Int32Array;
  cost = 0;
  /** The gates that wait only for their qubits to meet, oldest first. */
  front: number[] = [];
  private readonly occupants: Int32Array;
  private readonly successors: Int32Array;
  private readonly blockers: Uint8Array;
  /** For each site, the one that its last gate was with, and how many gates in a row those two have had. */
  private readonly partners: Int32Array;
  private readonly runs: Uint8Array;
  /** For each qubit, the other qubit and the weight of each gate that is looked at, in turn. */
  private readonly pulls: number[][];
  private pulled: number[] = [];
  private isStale = true;
  /**
   * What a gate counts for when it is next in line, beside one that waits; the factor for each further step back; and what
   * a CZ of a swap's price counts for. No one choice suits all circuits, so each route draws its own.
   */
  private readonly manner: { next: number; fading: number; thrift: number; noise: number };

  constructor(
    private readonly demands: Demands,
    private readonly map: CouplingMap,
    start: Int32Array,
    private readonly random: Random,
  ) {
    const draw = ([least, most]: number[]): number => least + (most - least) * random();
    this.manner = {
      next: draw([0.15, 0.6]),
      fading: draw([0.5, 0.9]),
      thrift: draw([0.2, 0.8]),
      noise: draw([0.01, 0.3]),
    };
    const { qubits, wires } = demands;
    this.sites = start.slice();
    this.occupants = new Int32Array(start.length);
    for (const [qubit, site] of start.entries()) this.occupants[site] = qubit;
    this.partners = new Int32Array(start.length).fill(-1);
    this.runs = new Uint8Array(start.length);
    this.pulls = Array.from(start, () => []);
    this.successors = new Int32Array(wires.length).fill(-1);
    this.blockers = new Uint8Array(wires.length / 2);
    const lastEnd = new Int32Array(qubits).fill(-1);
    for (let end = 0; end < wires.length; end++) {
      if (lastEnd[wires[end]] >= 0) {
        this.successors[lastEnd[wires[end]]] = end >> 1;
        this.blockers[end >> 1]++;
      }
      lastEnd[wires[end]] = end;
      if (end & 1 && this.blockers[end >> 1] === 0) this.front.push(end >> 1);
    }
  }

  gap(gate: number): number {
    const { meets } = this.demands;
    return meets[2 * gate] < 0 ? 1 : this.map.hops[this.sites[meets[2 * gate]]][this.sites[meets[2 * gate + 1]]];
  }

  /** Lets all gates act that can. False if there was none. */
  advance(): boolean {
    const { front, successors, blockers } = this;
    const { meets } = this.demands;
    const waiting: number[] = [];
    const before = this.steps.length;
    for (const gate of front) {
      if (this.gap(gate) > 1) {
        waiting.push(gate);
        continue;
      }
      this.steps.push(gate, -1);
      if (meets[2 * gate] >= 0) this.touch(this.sites[meets[2 * gate]], this.sites[meets[2 * gate + 1]], 1);
      for (let end = 2 * gate; end < 2 * gate + 2; end++) {
        if (successors[end] >= 0 && --blockers[successors[end]] === 0) front.push(successors[end]);
      }
    }
    this.front = waiting;
    this.isStale ||= this.steps.length > before;
    return this.steps.length > before;
  }

  swap(p: number, q: number): void {
    const { sites, occupants } = this;
    this.cost += this.price(p, q);
    this.touch(p, q, 3);
    this.steps.push(p, q);
    [occupants[p], occupants[q]] = [occupants[q], occupants[p]];
    sites[occupants[p]] = p;
    sites[occupants[q]] = q;
  }

  /** Makes the swap that brings the waiting gates and those behind them closest, for its price. */
  swapBest(): void {
    const { sites, occupants, front, pulls } = this;
    const { hops, neighbours } = this.map;
    if (this.isStale) this.lookAhead();
    const change = (qubit: number, other: number, from: number, to: number): number => {
      let sum = 0;
      const list = pulls[qubit];
      for (let i = 0; i < list.length; i += 2) {
        if (list[i] !== other) sum += list[i + 1] * (hops[to][sites[list[i]]] - hops[from][sites[list[i]]]);
      }
      return sum;
    };
    let [least, bestP, bestQ] = [Number.POSITIVE_INFINITY, 0, 0];
    for (let k = 0; k < 2 * Math.min(MAX_FRONT, front.length); k++) {
      const qubit = this.demands.meets[2 * front[k >> 1] + (k & 1)];
      const [p, goal] = [sites[qubit], sites[this.demands.meets[2 * front[k >> 1] + 1 - (k & 1)]]];
      for (const q of neighbours[p]) {
        if (hops[q][goal] > hops[p][goal]) continue;
        const score =
          change(qubit, occupants[q], p, q) +
          change(occupants[q], qubit, q, p) +
          this.manner.thrift * this.price(p, q) +
          this.manner.noise * this.random();
        if (score < least) [least, bestP, bestQ] = [score, p, q];
      }
    }
    this.swap(bestP, bestQ);
  }

  /** Brings the oldest gate's qubits together, whatever that does to the others. */
  force(): void {
    const { hops, neighbours } = this.map;
    const [mover, other] = this.demands.meets.subarray(2 * this.front[0], 2 * this.front[0] + 2);
    while (this.gap(this.front[0]) > 1) {
      const [p, goal] = [this.sites[mover], this.sites[other]];
      this.swap(p, neighbours[p].find((q) => hops[q][goal] < hops[p][goal]) as number);
    }
  }

  private price(p: number, q: number): number {
    if (this.partners[p] !== q || this.partners[q] !== p) return 3;
    return this.runs[p] >= 3 ? 0.5 : 1;
  }

  private touch(p: number, q: number, gates: number): void {
    const { partners, runs } = this;
    runs[p] = runs[q] = Math.min(3, gates + (partners[p] === q && partners[q] === p ? runs[p] : 0));
    partners[p] = q;
    partners[q] = p;
  }

  private lookAhead(): void {
    const { pulls, blockers, successors } = this;
    const { meets } = this.demands;
    for (const qubit of this.pulled) pulls[qubit].length = 0;
    this.pulled = [];
    const queue = this.front.slice(0, MAX_FRONT);
    const weights = queue.map(() => 1);
    let most = queue.length + LOOK_AHEAD;
    const lifted: number[] = [];
    const { next, fading } = this.manner;
    // A gate straight after another on the same pair asks for nothing more.
    const repeats = new Set<number>();
    const isRepeat = (gate: number, successor: number): boolean => {
      if (successors[2 * gate] !== successors[2 * gate + 1]) return false;
      repeats.add(successor);
      most++;
      return true;
    };
    for (let i = 0; i < queue.length && i < most; i++) {
      const [a, b] = [meets[2 * queue[i]], meets[2 * queue[i] + 1]];
      if (a >= 0 && !repeats.has(queue[i])) {
        pulls[a].push(b, weights[i]);
        pulls[b].push(a, weights[i]);
        this.pulled.push(a, b);
      }
      for (let end = 2 * queue[i]; end < 2 * queue[i] + 2; end++) {
        if (successors[end] < 0) continue;
        lifted.push(successors[end]);
        if (--blockers[successors[end]] > 0) continue;
        queue.push(successors[end]);
        weights.push(weights[i] * (isRepeat(queue[i], successors[end]) ? 1 : weights[i] === 1 ? next : fading));
      }
    }
    for (const gate of lifted) blockers[gate]++;
    this.isStale = false;
  }
}

/**
 * Routes from `start`, which gives each of the map's sites a qubit. It makes the swaps of `opening`, pairs of sites, before
 * it chooses its own. There is no route once it costs more than `limit`.
 */
export function routeFrom(
  demands: Demands,
  map: CouplingMap,
  {
    start,
    opening,
    limit,
    stopped,
  }: { start: Int32Array; opening: readonly number[]; limit: number; stopped(): boolean },
  random: Random,
): { route?: Route; steps: number; choices: number } {
  const router = new Router(demands, map, start, random);
  let [patience, given, choices] = [0, 0, 0];
  for (router.advance(); router.front.length > 0 && router.cost <= limit; ) {
    if (given < opening.length) router.swap(opening[given++], opening[given++]);
    else {
      // Swaps can undo each other for ever, so they get only so long before some gate must act.
      if (patience === 0) patience = 4 + 2 * Math.min(MAX_FRONT, router.front.length) * router.gap(router.front[0]);
      if (--patience > 0) router.swapBest();
      else router.force();
      if (++choices % 4096 === 0 && stopped()) return { steps: 0, choices };
    }
    if (router.advance()) patience = 0;
  }
  const { steps, sites, cost } = router;
  return { route: cost <= limit ? { start, steps, sites, cost } : undefined, steps: steps.length / 2, choices };
}

/** A route's swaps, as pairs of sites. */
export function swapsOf({ steps }: Route): number[] {
  return steps.filter((_, at) => steps[at | 1] >= 0);
}
