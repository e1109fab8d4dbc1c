import type { Ansatz } from '../ansatz.js';
import { withoutLink } from '../edit-links.js';
import { dropLink, hasNeedlessRun, neighbourOf, nudged, replaceRun, sharedQudits, shuffled } from './edits.js';
import { T } from './tune.js';
import type { Workbench } from './workbench.js';

export const stats = { kind: '' };

function dropOne(bench: Workbench, ansatz: Ansatz): Ansatz {
  stats.kind = 'drop1';
  return nudged(bench, dropLink(bench, ansatz, bench.below(ansatz.links.length)));
}

function dropTwoOnOneEdge(bench: Workbench, ansatz: Ansatz): Ansatz | undefined {
  const { device } = bench;
  const { links } = ansatz;
  const first = bench.below(links.length);
  const link = device.links[links[first]];
  const later = links.flatMap((other, i) => (i > first && sharedQudits(link, device.links[other]) === 2 ? [i] : []));
  if (later.length === 0) return undefined;
  const second = bench.random() < 0.7 ? later[0] : bench.pick(later);
  stats.kind = 'drop2';
  return nudged(bench, withoutLink(device, withoutLink(device, ansatz, second), first));
}

/** The links with qudits `a` and `b` exchanged, wherever the device has such a link. */
function relabelled({ device }: Workbench, links: number[], a: number, b: number): number[] {
  const swap = (qudit: number): number => (qudit === a ? b : qudit === b ? a : qudit);
  return links.map((index) => {
    const link = device.links[index];
    const wanted = { ...link, a: swap(link.a), b: swap(link.b) };
    const found = device.links.findIndex((other) => other.name === link.name && sharedQudits(other, wanted) === 2);
    return found < 0 ? index : found;
  });
}

function rearrange(bench: Workbench, run: number[]): number[] {
  const at = bench.below(run.length);
  const w = [T.wMove ?? 3, T.wEdge ?? 2, T.wRev ?? 1, T.wLabel ?? 1, T.wDrop ?? 2, T.wSame ?? 0, T.wEdgeDrop ?? 1];
  let roll = bench.random() * w.reduce((a, b) => a + b);
  const kind = w.findIndex((x) => (roll -= x) < 0);
  stats.kind = `${['move', 'edge', 'rev', 'label', 'drop', 'same', 'edgedrop'][kind]}`;
  switch (kind) {
    case 0:
      return bench.random() < 0.5 ? [...run.slice(1), run[0]] : [...run.slice(-1), ...run.slice(0, -1)];
    case 1:
      return run.with(at, neighbourOf(bench, run[at]));
    case 2:
      return run.toReversed();
    case 3: {
      const { a, b } = bench.device.links[run[at]];
      return relabelled(bench, run, a, b);
    }
    case 4:
      return run.toSpliced(at, 1);
    case 5:
      return [...run];
    default: {
      const shorter = run.toSpliced(at, 1);
      return shorter.length > 1 ? rearrangeAgain(bench, shorter) : shorter;
    }
  }
}

function rearrangeAgain(bench: Workbench, run: number[]): number[] {
  const at = bench.below(run.length);
  if (bench.random() < 0.5) return run.with(at, neighbourOf(bench, run[at]));
  return run.toSpliced(at, 1).toSpliced(bench.below(run.length), 0, run[at]);
}

function rework(bench: Workbench, ansatz: Ansatz): Ansatz | undefined {
  const { links } = ansatz;
  const count = Math.min(links.length, 2 + bench.below(T.span ?? 4));
  const position = bench.below(links.length - count + 1);
  const run = links.slice(position, position + count);
  const changed = rearrange(bench, run);
  if (stats.kind !== 'same' && changed.length === count && changed.every((link, i) => link === run[i]))
    return undefined;
  if (T.bySize) stats.kind += count;
  return replaceRun(bench, ansatz, position, count, changed);
}

/** A random neighbour of a circuit with at least one link: as long as it, or shorter. */
export function neighbour(bench: Workbench, ansatz: Ansatz, dropShare: number): Ansatz {
  for (let attempt = 0; attempt < 20; attempt++) {
    const roll = bench.random() / dropShare;
    if (roll < (T.drop1 ?? 0.6)) break;
    const moved = roll < 1 ? dropTwoOnOneEdge(bench, ansatz) : rework(bench, shuffled(bench, ansatz));
    if (moved && !hasNeedlessRun(bench.device, moved.links)) return moved;
  }
  return dropOne(bench, ansatz);
}
