import type { Ansatz } from '../ansatz.js';
import { addPair, dropLink, hasNeedlessRun, neighbourOf, nudged, replaceRun, shuffled } from './edits.js';
import { neighbour } from './moves.js';
import { T } from './tune.js';
import type { Rated, Workbench } from './workbench.js';

/** Progress on a scale where steps compare: the log of the fidelity when far away, and of δ when close. */
export function merit(distance: number): number {
  return Math.log(Math.max(1e-3, 1 - distance) / (distance + 1e-30));
}

/** An end of the circuit now and then, since a gate there can undo one of the target's. */
function somePosition(bench: Workbench, length: number, endShare: number): number {
  if (bench.random() < endShare) return bench.random() < 0.5 ? 0 : length;
  return bench.below(length + 1);
}

function addRun(bench: Workbench, ansatz: Ansatz, position: number, length: number): Ansatz {
  const run = [bench.below(bench.device.links.length)];
  while (run.length < length) {
    const last = run[run.length - 1];
    run.push(bench.random() < 0.25 ? last : neighbourOf(bench, last));
  }
  return replaceRun(bench, ansatz, position, 0, run);
}

interface Growth {
  rated: Rated;
  position: number;
  added: number;
}

function tryGrowth(bench: Workbench, from: Rated, idle: number, link: number): Growth {
  const { length } = from.ansatz.links;
  const asRun = bench.random() < (idle === 0 ? (T.runShare ?? 0.2) : (T.runShareIdle ?? 0.7));
  for (let attempt = 0; ; attempt++) {
    const position = somePosition(bench, length, asRun ? (T.endShare ?? 0.6) : 0);
    const added = asRun ? 1 + bench.below(Math.min(T.maxRun ?? 8, (T.run0 ?? 3) + idle)) : 2;
    const longer = asRun ? addRun(bench, from.ansatz, position, added) : addPair(bench, from.ansatz, position, link);
    if (attempt < 4 && hasNeedlessRun(bench.device, longer.links)) continue;
    return { rated: bench.fit(longer, 'reach', T.growIts ?? 30), position, added };
  }
}

/** Drops the new links, and a few others, if they earn next to nothing. */
function prune(bench: Workbench, { rated, position, added }: Growth, gain: number): Rated {
  let current = rated;
  const floor = merit(rated.distance) - Math.min(T.pruneMax ?? 0.1, (T.pruneShare ?? 0.2) * gain);
  const attempt = (at: number): void => {
    const shorter = bench.fit(nudged(bench, dropLink(bench, current.ansatz, at)), 'reach', 30);
    if (merit(shorter.distance) >= floor) current = shorter;
  };
  for (let at = position + added - 1; at >= position && added > 1; at--) attempt(at);
  for (let i = 0; i < (T.pruneMoves ?? 2) && current.ansatz.links.length > 1 && !bench.converged(current); i++) {
    const moved = bench.fit(neighbour(bench, current.ansatz, T.growDrop ?? 0.6), 'reach', 30);
    if (merit(moved.distance) >= (moved.weight < current.weight ? floor : merit(current.distance) - 0.002))
      current = moved;
  }
  return current;
}

/** One round of growth: the best of a few longer circuits, or `undefined` if none gains enough. */
export function grow(bench: Workbench, from: Rated, idle: number): Rated | undefined {
  const start = { ...from, ansatz: shuffled(bench, from.ansatz) };
  const { links } = bench.device;
  const gainOf = ({ rated }: Growth): number => merit(rated.distance) - merit(from.distance);
  const yieldOf = (growth: Growth): number => gainOf(growth) / (growth.rated.weight - from.weight) ** (T.yieldPow ?? 1);
  const offset = bench.below(links.length);
  const tries = Math.max(T.minTries ?? 3, Math.min(links.length, T.maxTries ?? 10));
  let best = tryGrowth(bench, start, idle, offset);
  for (let i = 1; i < tries && !bench.converged(best.rated); i++) {
    const growth = tryGrowth(bench, start, idle, (offset + i) % links.length);
    if (yieldOf(growth) > yieldOf(best)) best = growth;
  }
  if (bench.converged(best.rated)) return best.rated;
  if (gainOf(best) < (T.leastGain ?? 0.04) / (1 + idle / 4)) return undefined;
  return prune(bench, best, gainOf(best));
}

/** A circuit no heavier than `limit` that is closer than `from`, if one move finds it. */
export function approach(bench: Workbench, from: Rated, idle: number, limit: number): Rated | undefined {
  const canMove = from.ansatz.links.length > 1;
  const grows = !canMove || bench.random() < (from.weight < limit ? 0.5 : 0.1);
  let next = grows ? grow(bench, from, idle % 8) : bench.fit(neighbour(bench, from.ansatz, 0.01), 'minimise');
  while (next && next.weight > limit) {
    const { ansatz } = next;
    const drop = (): Rated =>
      bench.fit(nudged(bench, dropLink(bench, ansatz, bench.below(ansatz.links.length))), 'minimise');
    next = [drop(), drop(), drop()].reduce((a, b) => (b.distance < a.distance ? b : a));
  }
  return next && merit(next.distance) > merit(from.distance) - 0.002 ? next : undefined;
}
