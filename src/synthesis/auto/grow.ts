// Moves for a circuit that has not converged.
import type { Ansatz } from '../ansatz.js';
import { addPair, hasNeedlessRun, neighbourOf, replaceRun, shuffled } from './edits.js';
import { dropOne, neighbour } from './moves.js';
import type { Rated, Workbench } from './workbench.js';

const TRIES = 4;
const TRIAL_ITERATIONS = 30;
/** In units of `merit`: the least gain that is worth more links, and the loss that counts as none. */
const LEAST_GAIN = 0.04;
const LEVEL = 0.002;

/** Progress on a scale where steps compare: the log of the fidelity when far away, and of δ when close. */
export function merit(distance: number): number {
  return Math.log(Math.max(1e-3, 1 - distance) / (distance + 1e-30));
}

interface Growth {
  rated: Rated;
  position: number;
  added: number;
}

/** Links on neighbouring edges, with random gates. Mostly at an end, where they can undo gates of the target's. */
function addRun(bench: Workbench, ansatz: Ansatz, length: number): { longer: Ansatz; position: number } {
  const run = [bench.below(bench.device.links.length)];
  while (run.length < length) {
    const last = run[run.length - 1];
    run.push(bench.random() < 0.25 ? last : neighbourOf(bench, last));
  }
  const end = ansatz.links.length;
  const position = bench.random() < 0.6 ? bench.pick([0, end]) : bench.below(end + 1);
  return { longer: replaceRun(bench, ansatz, position, 0, run), position };
}

/** Pairs gain wherever the gradient shows the way; when they have stopped gaining, runs take over and lengthen. */
function tryGrowth(bench: Workbench, from: Ansatz, idle: number, link: number): Growth {
  const asRun = bench.random() < (idle === 0 ? 0.3 : 0.7);
  for (let attempt = 0; ; attempt++) {
    const at = bench.below(from.links.length + 1);
    const { longer, position } = asRun
      ? addRun(bench, from, 1 + bench.below(Math.min(8, 4 + idle)))
      : { longer: addPair(bench, from, at, link), position: at };
    if (attempt < 4 && hasNeedlessRun(bench.device, longer.links)) continue;
    const added = longer.links.length - from.links.length;
    return { rated: bench.fit(longer, 'reach', TRIAL_ITERATIONS), position, added };
  }
}

/** Drops those of the new links that earn next to nothing, and tries one move elsewhere. */
function prune(bench: Workbench, { rated, position, added }: Growth, gain: number): Rated {
  let current = rated;
  const floor = merit(rated.distance) - Math.min(0.1, gain / 5);
  const attempt = (changed: Ansatz): void => {
    const next = bench.fit(changed, 'reach', TRIAL_ITERATIONS);
    if (merit(next.distance) >= (next.weight < current.weight ? floor : merit(current.distance) - LEVEL))
      current = next;
  };
  for (let at = position + added - 1; at >= position && added > 1; at--) attempt(dropOne(bench, current.ansatz, at));
  if (current.ansatz.links.length > 1 && !bench.converged(current)) attempt(neighbour(bench, current.ansatz, 0.8));
  return current;
}

/** One round of growth: of a few longer circuits the one that gains most for its weight, if that is enough. */
export function grow(bench: Workbench, from: Rated, idle: number): Rated | undefined {
  const start = shuffled(bench, from.ansatz);
  const edges = bench.device.links.length;
  const gainOf = ({ rated }: Growth): number => merit(rated.distance) - merit(from.distance);
  const yieldOf = (growth: Growth): number => gainOf(growth) / (growth.rated.weight - from.weight);
  const offset = bench.below(edges);
  let best = tryGrowth(bench, start, idle, offset);
  for (let i = 1; i < Math.min(TRIES, edges + 1) && !bench.converged(best.rated); i++) {
    const growth = tryGrowth(bench, start, idle, (offset + i) % edges);
    if (bench.converged(growth.rated) || yieldOf(growth) > yieldOf(best)) best = growth;
  }
  if (bench.converged(best.rated)) return best.rated;
  return gainOf(best) < LEAST_GAIN / (1 + idle / 4) ? undefined : prune(bench, best, gainOf(best));
}

/** A circuit no heavier than `limit` and at least as close as `from`, if one move finds it. */
export function approach(bench: Workbench, from: Rated, idle: number, limit: number): Rated | undefined {
  const grows = from.ansatz.links.length < 2 || bench.random() < (from.weight < limit ? 0.5 : 0.1);
  let next = grows ? grow(bench, from, idle % 8) : bench.fit(neighbour(bench, from.ansatz, 0.01), 'minimise');
  while (next && next.weight > limit) {
    const { ansatz } = next;
    const drops = [1, 2, 3].map(() => bench.fit(dropOne(bench, ansatz), 'minimise'));
    next = drops.reduce((a, b) => (b.distance < a.distance ? b : a));
  }
  return next && merit(next.distance) > merit(from.distance) - LEVEL ? next : undefined;
}
