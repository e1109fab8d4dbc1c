// A netlist of CZs on any pairs, placed and routed on a coupling map.
import { ENTER_FENCE, gateCount, LEAVE_FENCE, type Netlist, NetlistBuilder } from '../ansatz/netlist.js';
import type { Random } from '../base/random.js';
import { T } from '../base/tune.js';
import type { CouplingMap } from './graph.js';
import { placeGreedily, swapsHome } from './placement.js';
import { type Demands, type Route, reversed, routeFrom } from './sabre.js';

/** The site on which each qubit starts, and the one on which it ends. Those past the caller's stand for idle sites. */
export interface Placement {
  initial: Int32Array;
  final: Int32Array;
}

export interface RoutingOrder {
  /** Whether qubits may start and end anywhere. */
  isFree: boolean;
  /** Whether a fence's two qubits must be neighbours. */
  needsEdge(fence: number): boolean;
  /** No route that adds more CZs than this is of use. */
  limit: number;
  /** In modelled microseconds. One try is made in any case. */
  budget: number;
  stopped(): boolean;
}

/** In modelled microseconds, for each gate and each swap. */
const STEP_COST = 2.5;

/** The qubits of each fence, by the first gate that leaves it. */
function findFences({ gates }: Netlist): Map<number, number[]> {
  const fences = new Map<number, number[]>();
  let entered: number[] = [];
  for (let i = 0; 3 * i < gates.length; i++) {
    if (gates[3 * i + 2] === ENTER_FENCE) entered.push(gates[3 * i]);
    else if (gates[3 * i + 2] === LEAVE_FENCE && entered.length > 0) {
      fences.set(i, entered);
      entered = [];
    }
  }
  return fences;
}

function demandsOf(netlist: Netlist, needsEdge: RoutingOrder['needsEdge']): Demands {
  const { gates } = netlist;
  const wires = Int32Array.from({ length: 2 * gateCount(netlist) }, (_, end) => gates[3 * (end >> 1) + (end & 1)]);
  const meets = wires.map((wire, end) => (gates[3 * (end >> 1) + 2] < 0 ? -1 : wire));
  [...findFences(netlist)].forEach(([gate, qubits], fence) => {
    if (needsEdge(fence)) meets.set(qubits, 2 * gate);
  });
  return { qubits: netlist.wires, wires, meets };
}

export function fitsMap(netlist: Netlist, { hops }: CouplingMap, needsEdge: RoutingOrder['needsEdge']): boolean {
  const { meets } = demandsOf(netlist, needsEdge);
  return meets.every((qubit, end) => qubit < 0 || hops[qubit][meets[end ^ 1]] === 1);
}

function follow(netlist: Netlist, initial: Int32Array, { steps }: Route): Netlist {
  const { wires, gates, locals } = netlist;
  const fences = findFences(netlist);
  const builder = new NetlistBuilder(wires);
  const sites = [...initial];
  const occupants: number[] = [];
  for (const [qubit, site] of sites.entries()) {
    occupants[site] = qubit;
    builder.slot(site, locals, qubit);
  }
  for (let at = 0; at < steps.length; at += 2) {
    const [p, q] = [steps[at], steps[at + 1]];
    if (q >= 0) {
      builder.cnot(p, q);
      builder.cnot(q, p);
      builder.cnot(p, q);
      [occupants[p], occupants[q]] = [occupants[q], occupants[p]];
      [sites[occupants[p]], sites[occupants[q]]] = [p, q];
    } else if (gates[3 * p + 2] >= 0) {
      builder.gate(sites[gates[3 * p]], sites[gates[3 * p + 1]], gates[3 * p + 2], locals, wires + 2 * p);
    } else if (gates[3 * p + 2] === LEAVE_FENCE) {
      builder.fence(fences.get(p)?.map((qubit) => sites[qubit]) ?? []);
      builder.slot(sites[gates[3 * p]], locals, wires + 2 * p);
    }
  }
  builder.turnPhase(netlist.phase);
  builder.error += netlist.error;
  return builder.finish();
}

/**
 * The best of as many tries as the budget allows, unless all were over the limit. The netlist has a wire for each site, and
 * one for the classical bits. A free try places the qubits, and improves on that by routing forwards and backwards.
 */
export function routeNetlist(
  netlist: Netlist,
  map: CouplingMap,
  { isFree, needsEdge, limit, budget, stopped }: RoutingOrder,
  random: Random,
): { routed?: { netlist: Netlist; placement: Placement }; work: number } {
  const forwards = demandsOf(netlist, needsEdge);
  const backwards = reversed(forwards);
  const length = gateCount(netlist);
  const home = Int32Array.from(map.hops.keys());
  let best: { start: Int32Array; route: Route } | undefined;
  let work = 0;
  const attempt = (demands: Demands, start: Int32Array, foresight: number, slack: number): Route | undefined => {
    const most = Math.min(limit, slack * (best?.route.cost ?? limit));
    const route = routeFrom(demands, map, start, { foresight, limit: most }, random);
    work += home.length + STEP_COST * (route ? route.steps.length / 2 : length + most / 3);
    if (route && !isFree) {
      const swaps = swapsHome(route.sites, map);
      Object.assign(route, { steps: route.steps.concat(swaps), sites: home, cost: route.cost + 1.5 * swaps.length });
      work += STEP_COST * swaps.length;
    }
    if (route && demands === forwards && route.cost <= (best?.route.cost ?? limit)) best = { start, route };
    return route;
  };
  const isOver = (): boolean => best?.route.cost === 0 || work >= budget || stopped();
  const { meets } = forwards;
  const canStay = meets.every((qubit, end) => qubit < 0 || Number.isFinite(map.hops[qubit][meets[end ^ 1]]));
  for (let tries = 0; tries === 0 || !isOver(); tries++) {
    const foresight = T.FORE_LO + (T.FORE_HI - T.FORE_LO) * random();
    if (!isFree) {
      attempt(forwards, home, foresight, 1);
      continue;
    }
    // The caller's numbering may be a good placement already.
    if (tries === 0 && canStay) attempt(forwards, home, foresight, 1);
    let start = best?.start;
    if (!start || tries === 0 || random() >= T.REUSE) {
      const manner = {
        halfLife: tries === 0 ? Infinity : length * 8 ** -random(),
        fromEdge: tries === 0 || random() < 0.3,
      };
      start = placeGreedily(forwards, map, manner, random);
      work += length + 0.05 * home.length * new Set(meets).size;
    }
    for (let pass = 0; start && pass < T.PASSES && (pass === 0 || !isOver()); pass++) {
      start = attempt(pass % 2 === 0 ? forwards : backwards, start, foresight, 3)?.sites;
    }
  }
  if (!best) return { work };
  const placement = { initial: best.start, final: best.route.sites };
  return { routed: { netlist: follow(netlist, best.start, best.route), placement }, work };
}
