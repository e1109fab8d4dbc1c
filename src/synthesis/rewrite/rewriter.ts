// The window rewriter: it replaces a few gates of a circuit of any size by an equal circuit that is no heavier.
import { type Ansatz, ansatzMatrix, weightOf } from '../../ansatz/ansatz.js';
import type { Coupling } from '../../ansatz/coupling.js';
import { ROUNDING } from '../../ansatz/netlist.js';
import { type Random, randomIndex } from '../../base/random.js';
import { stat, T } from '../../base/tune.js';
import { WindowFitter } from '../../fitting/window-fitter.js';
import { brickwork } from './brickwork.js';
import { Gatherer, type OpenNetlist, type WindowShape } from './gather.js';
import type { Hardware } from './hardware.js';
import { genericLinks, LocalSearch, type Meter, type Rated } from './local-search.js';
import { lengthened, neighbour } from './moves.js';
import { type Agreement, verifyReplacement } from './verify.js';
import { countPorts, readWindow, type Window, type WindowDevice, windowDevice, writeWindow } from './window.js';

/** The √δ that one replacement may add: `free`, or `price` for each unit of weight that it saves, up to `spendable`. */
export interface Tolerance {
  free: number;
  price: number;
  spendable: number;
}

export interface WindowPlan extends Omit<WindowShape, 'wires'> {
  width: number;
  /** The share of its moves that only drop gates. */
  dropShare: number;
  /** Its first move that succeeds adds a gate. */
  uphill?: boolean;
}

/** Moves are tried to this δ, which single precision reaches. Only the one that is kept is polished. */
const SCREENING = 1e-10;
const POLISHED = 1e-29;

/** In modelled microseconds. */
const WINDOW_COST = 6;

interface Site extends WindowDevice {
  fitter?: WindowFitter;
}

const sites = new WeakMap<Coupling, Map<string, Site>>();

export class WindowRewriter {
  private readonly gatherer: Gatherer;
  private readonly sites: Map<string, Site>;
  /** The wires of the last window. */
  wires: number[] = [];

  /** `places` has the number in the coupling of each of the netlist's wires. */
  constructor(
    private readonly hardware: Hardware,
    private readonly places: ArrayLike<number>,
    private readonly random: Random,
    private readonly meter: Meter,
  ) {
    this.gatherer = new Gatherer(hardware.coupling, places.length);
    this.sites = sites.get(hardware.coupling) ?? new Map();
    sites.set(hardware.coupling, this.sites);
  }

  /** Tries one window that grows from gate `first`. Returns the weight saved, or `undefined` if nothing was replaced. */
  rewrite(net: OpenNetlist, first: number, plan: WindowPlan, tolerance: Tolerance): number | undefined {
    this.meter.work += WINDOW_COST;
    if (net.gates[3 * first + 2] < 0) return undefined;
    const wires = this.chooseWires(net, first, plan.width);
    this.wires = wires;
    const range = this.gatherer.gather(net, first, { ...plan, wires }, this.random);
    stat('windows');
    if (!range) return undefined;
    const [from, to] = range;
    const ports = plan.ports > 0 ? countPorts(net, wires, from, to) : 0;
    const site = this.siteOf(wires, ports > 0);
    const window = { device: site.device, width: site.width, kinds: site.kinds, wires, from, to };
    const old = readWindow(net, window);
    site.fitter?.aim(old, ports, this.random);
    const fitter = site.fitter ?? this.hardware.generalFitter?.(ansatzMatrix(site.device, old), site.device);
    if (!fitter) return undefined;
    this.meter.work += WINDOW_COST + old.links.length;
    const search = new LocalSearch({ device: site.device, fitter, goal: SCREENING }, this.random, this.meter);
    const w0 = this.meter.work;
    const found = this.explore(search, window, old, ports, plan, tolerance);
    const key = `w${wires.length}p${Math.min(ports, 3)}g${Math.min(9, old.links.length - ports)}`;
    stat(`${key} n`);
    stat(`${key} work`, this.meter.work - w0);
    if (!found) return undefined;
    stat(`${key} ok`);
    if (found.ansatz.links.length < old.links.length) stat(`${key} gain`);
    writeWindow(net, window, old, found.ansatz);
    net.phase = (net.phase + found.phase) % (2 * Math.PI);
    net.error += found.error + wires.length * ROUNDING;
    return weightOf(site.device, old.links) - weightOf(site.device, found.ansatz.links);
  }

  /** The wires of the gate at `first`, and those of some gates that soon follow on them. */
  private chooseWires({ gates, length }: OpenNetlist, first: number, width: number): number[] {
    const wires = [gates[3 * first], gates[3 * first + 1]];
    for (let i = first + 1, end = Math.min(length, first + 300); i < end && wires.length < width; i++) {
      const [a, b] = [gates[3 * i], gates[3 * i + 1]];
      const hasA = wires.includes(a);
      if (hasA !== wires.includes(b) && gates[3 * i + 2] >= 0 && this.random() < T.PICK) wires.push(hasA ? b : a);
    }
    return wires.sort((a, b) => this.places[a] - this.places[b]);
  }

  private siteOf(wires: readonly number[], withPorts: boolean): Site {
    const { coupling, generalFitter } = this.hardware;
    const places = wires.map((wire) => this.places[wire]);
    let key = withPorts ? 'p' : '';
    for (const a of places) for (const b of places) if (a !== b) key += `${coupling.coresOn(a, b).length},`;
    let site = this.sites.get(key);
    if (!site) {
      site = windowDevice(coupling, places, withPorts);
      if (!generalFitter) site.fitter = new WindowFitter(site.device, site.width);
      this.sites.set(key, site);
    }
    return site;
  }

  /** Walks among circuits equal to `old`, and returns the last that passes the check. */
  private explore(
    search: LocalSearch,
    { device, width, kinds }: Window,
    old: Ansatz,
    ports: number,
    plan: WindowPlan,
    { free, price, spendable }: Tolerance,
  ): (Agreement & { ansatz: Ansatz }) | undefined {
    const weight = weightOf(device, old.links);
    const allowed = (next: number): number => Math.max(free, Math.min(spendable, price * (weight - next)));
    const confirm = (rated: Rated): (Agreement & Rated) | undefined => {
      const limit = allowed(rated.weight);
      const polished = search.fit(rated.ansatz, 'polish', 24, POLISHED);
      if (!(polished.distance <= limit ** 2)) {
        stat('inexact');
        return undefined;
      }
      this.meter.work += 0.8 * old.links.length * (2 ** ports + 1) * (device.radix ** width / 8) ** 2;
      const agreement = verifyReplacement(device, width, old, polished.ansatz, limit);
      if (!(agreement.error <= limit)) stat('spurious');
      return agreement.error <= limit ? { ...polished, ...agreement } : undefined;
    };
    const keepsPorts = (links: readonly number[]): boolean => {
      let at = 0;
      for (const link of links) {
        if (link < kinds.length) continue;
        while (old.links[at] < kinds.length) at++;
        if (old.links[at++] !== link) return false;
      }
      while (old.links[at] < kinds.length) at++;
      return at >= old.links.length;
    };

    let confirmed: (Agreement & Rated) | undefined;
    let current: Rated = { ansatz: old, weight, distance: 0 };
    const generic = genericLinks(device, device.radix ** (2 * width) - 1);
    if (ports === 0 && old.links.length > generic) {
      const bricks = brickwork(search, generic);
      confirmed = bricks.weight < weight && bricks.distance < SCREENING ? confirm(bricks) : undefined;
      current = confirmed ?? current;
    }
    let uphill = plan.uphill;
    let tries = T.TRIES * Math.min(12, old.links.length - ports);
    for (let draws = 0; tries > 0 && draws < 100 && current.ansatz.links.length > ports; draws++) {
      const moved = uphill
        ? lengthened(search, current.ansatz, randomIndex(this.random, kinds.length))
        : neighbour(search, current.ansatz, plan.dropShare, T.SINGLE);
      const next = weightOf(device, moved.links);
      this.meter.work += 2;
      if ((next > current.weight && !uphill) || (ports > 0 && !keepsPorts(moved.links))) continue;
      tries--;
      const goal = Math.max(SCREENING, allowed(next) ** 2);
      const fitted = search.fit(moved, 'reach', 60, goal);
      if (!(fitted.distance < goal)) continue;
      if (next === current.weight) current = fitted;
      else {
        const checked = confirm(fitted);
        if (!checked) continue;
        current = confirmed = checked;
        if (uphill) break;
        uphill = false;
        tries += 2;
      }
    }
    return current === confirmed || current.ansatz === old ? confirmed : (confirm(current) ?? confirmed);
  }
}
