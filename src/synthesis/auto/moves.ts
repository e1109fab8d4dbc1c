import type { Ansatz } from '../ansatz.js';
import { withoutLink } from '../edit-links.js';
import { dropLink, hasNeedlessRun, neighbourOf, nudged, replaceRun, sharedQudits, shuffled } from './edits.js';
import type { Workbench } from './workbench.js';

/** Of the moves that only drop links, the share that drop one rather than two. */
const SINGLE_DROPS = 0.85;
const LONGEST_RUN = 5;

type Rearrangement = (bench: Workbench, run: number[], at: number) => number[];

const rotate: Rearrangement = (bench, run) =>
  bench.random() < 0.5 ? [...run.slice(1), run[0]] : [...run.slice(-1), ...run.slice(0, -1)];

const reverse: Rearrangement = (_, run) => run.toReversed();

const rewire: Rearrangement = (bench, run, at) => run.with(at, neighbourOf(bench, run[at]));

const omit: Rearrangement = (_, run, at) => run.toSpliced(at, 1);

const omitAndStir: Rearrangement = (bench, run, at) =>
  bench.pick([rotate, rewire])(bench, run.toSpliced(at, 1), bench.below(run.length - 1));

/** Exchanges the two qudits of one link throughout the run, wherever the device has the link that this asks for. */
const relabel: Rearrangement = ({ device }, run, at) => {
  const { a, b } = device.links[run[at]];
  const swap = (qudit: number): number => (qudit === a ? b : qudit === b ? a : qudit);
  return run.map((index) => {
    const link = device.links[index];
    const wanted = { ...link, a: swap(link.a), b: swap(link.b) };
    const found = device.links.findIndex((other) => other.name === link.name && sharedQudits(other, wanted) === 2);
    return found < 0 ? index : found;
  });
};

/** Each stands as often as it should be drawn. Those that keep the length are what open the way down. */
const REARRANGEMENTS = [
  ...[rotate, rotate, rotate, rotate, rotate, reverse, rewire, rewire, relabel, relabel],
  ...[omit, omit, omit, omitAndStir],
];

function rework(bench: Workbench, ansatz: Ansatz): Ansatz | undefined {
  const { links } = ansatz;
  // Short runs are the likelier to be equal to another.
  const count = Math.min(links.length, 2 + bench.below(2 + bench.below(LONGEST_RUN - 2)));
  const position = bench.below(links.length - count + 1);
  const run = links.slice(position, position + count);
  const changed = (count > 1 ? bench.pick(REARRANGEMENTS) : rewire)(bench, run, bench.below(count));
  if (changed.length === count && changed.every((link, i) => link === run[i])) return undefined;
  return replaceRun(bench, ansatz, position, count, changed);
}

export function dropOne(bench: Workbench, ansatz: Ansatz, position: number = bench.below(ansatz.links.length)): Ansatz {
  return nudged(bench, dropLink(bench, ansatz, position));
}

function dropTwoOnOneEdge(bench: Workbench, ansatz: Ansatz): Ansatz | undefined {
  const { device } = bench;
  const { links } = ansatz;
  const first = bench.below(links.length);
  const link = device.links[links[first]];
  const later = links.flatMap((other, i) => (i > first && sharedQudits(link, device.links[other]) === 2 ? [i] : []));
  if (later.length === 0) return undefined;
  const second = bench.random() < 0.7 ? later[0] : bench.pick(later);
  return nudged(bench, withoutLink(device, withoutLink(device, ansatz, second), first));
}

/** A random neighbour, as long or shorter, of a circuit with at least one link. `dropShare` of them only drop links. */
export function neighbour(bench: Workbench, ansatz: Ansatz, dropShare: number): Ansatz {
  for (let attempt = 0; attempt < 20; attempt++) {
    const roll = bench.random() / dropShare;
    if (roll < SINGLE_DROPS) break;
    const moved = roll < 1 ? dropTwoOnOneEdge(bench, ansatz) : rework(bench, shuffled(bench, ansatz));
    if (moved && !hasNeedlessRun(bench.device, moved.links)) return moved;
  }
  return dropOne(bench, ansatz);
}
