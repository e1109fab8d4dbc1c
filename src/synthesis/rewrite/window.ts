// Cutting a few qudits' worth of gates out of a circuit, and putting others in their place.
import { type Ansatz, bareAnsatz, type Device, slotCount } from '../../ansatz/ansatz.js';
import { slotBefore } from '../../ansatz/edit-links.js';
import type { LocalSearch } from './local-search.js';

/** Some qudits of a device as a device of their own. Its link i is the outer device's `outerLinks[i]`. */
export interface Patch {
  qudits: number[];
  device: Device;
  outerLinks: number[];
}

export interface Window {
  patch: Patch;
  /** The gates inside, on the patch. */
  inside: Ansatz;
  /** The positions of the links that stay, before the window and after it. */
  before: number[];
  after: number[];
}

export function patchOf(device: Device, qudits: number[]): Patch {
  const outerLinks = device.links.flatMap(({ a, b }, i) => (qudits.includes(a) && qudits.includes(b) ? [i] : []));
  const links = outerLinks.map((i) => {
    const link = device.links[i];
    return { ...link, a: qudits.indexOf(link.a), b: qudits.indexOf(link.b) };
  });
  return { qudits, device: { ...device, qudits: qudits.length, links }, outerLinks };
}

/** Copies the two gates that follow each of the links at `positions` to `to`, from link `first` on. */
function copyLocals(from: Ansatz, positions: number[], outer: Device, to: Float64Array, firstSlot: number): void {
  const { size } = outer.group;
  positions.forEach((position, i) => {
    const source = slotCount(outer, position) * size;
    const goal = (firstSlot + 2 * i) * size;
    for (let k = 0; k < 2 * size; k++) to[goal + k] = from.locals[source + k];
  });
}

/** The qudits of the link at `first`, and those of some links that soon follow on them. */
function chooseQudits(search: LocalSearch, links: readonly number[], first: number, width: number): number[] {
  const qudits: number[] = [];
  for (let i = first; i < links.length && qudits.length < width; i++) {
    const { a, b } = search.device.links[links[i]];
    if (i === first) qudits.push(a, b);
    else if (qudits.includes(a) !== qudits.includes(b) && search.random() < 0.85)
      qudits.push(qudits.includes(a) ? b : a);
  }
  return qudits.sort((x, y) => x - y);
}

/** As many links as can be drawn together from `first` on, up to `most`, on at most `width` qudits. */
export function cutWindow(search: LocalSearch, ansatz: Ansatz, first: number, width: number, most: number): Window {
  const { device } = search;
  const patch = patchOf(device, chooseQudits(search, ansatz.links, first, width));
  const [before, inside, after]: number[][] = [[], [], []];
  // Bit sets of the qudits that the window has touched, and of those that must wait for its end.
  let [touched, closed] = [0, 0];
  ansatz.links.forEach((link, i) => {
    const wires = (1 << device.links[link].a) | (1 << device.links[link].b);
    if (i >= first && !(wires & closed) && inside.length < most && patch.outerLinks.includes(link)) {
      inside.push(i);
      touched |= wires;
    } else if (wires & (touched | closed)) {
      after.push(i);
      closed |= wires;
    } else before.push(i);
  });
  const cut = bareAnsatz(
    patch.device,
    inside.map((i) => patch.outerLinks.indexOf(ansatz.links[i])),
  );
  copyLocals(ansatz, inside, device, cut.locals, patch.qudits.length);
  return { patch, inside: cut, before, after };
}

/** The circuit that a window was cut from, with `filling` in the window. */
export function fillWindow(
  device: Device,
  ansatz: Ansatz,
  { patch, before, after }: Omit<Window, 'inside'>,
  filling: Ansatz,
): Ansatz {
  const { size, multiply } = device.group;
  const at = (position: number): number => ansatz.links[position];
  const links = [...before.map(at), ...filling.links.map((link) => patch.outerLinks[link]), ...after.map(at)];
  const locals = new Float64Array(slotCount(device, links.length) * size);
  locals.set(ansatz.locals.subarray(0, device.qudits * size));
  copyLocals(ansatz, before, device, locals, device.qudits);
  locals.set(filling.locals.subarray(patch.qudits.length * size), slotCount(device, before.length) * size);
  copyLocals(ansatz, after, device, locals, slotCount(device, before.length + filling.links.length));
  patch.qudits.forEach((qudit, i) => {
    const into = slotBefore(device, links, before.length, qudit) * size;
    multiply(filling.locals, i * size, locals, into, locals, into);
  });
  return { links, locals };
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, i) => from + i);
}

/** `count` links from `position` on, with the gates that follow them, as a circuit of their own. */
export function stretchOf(device: Device, ansatz: Ansatz, position: number, count: number): Ansatz {
  const stretch = bareAnsatz(device, ansatz.links.slice(position, position + count));
  copyLocals(ansatz, range(position, position + count), device, stretch.locals, device.qudits);
  return stretch;
}

/** The circuit with `filling` in place of such a stretch. */
export function spliceIn(device: Device, ansatz: Ansatz, position: number, count: number, filling: Ansatz): Ansatz {
  const patch = patchOf(device, range(0, device.qudits));
  const [before, after] = [range(0, position), range(position + count, ansatz.links.length)];
  return fillWindow(device, ansatz, { patch, before, after }, filling);
}
