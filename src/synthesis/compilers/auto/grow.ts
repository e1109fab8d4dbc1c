// Moves for a circuit that has not converged.
import type { Ansatz } from '../../../ansatz/ansatz.js';
import { addPair, hasNeedlessRun, neighbourOf, replaceRun, shuffled } from '../../rewrite/edits.js';
import type { LocalSearch, Rated } from '../../rewrite/local-search.js';
import { dropOne, neighbour } from '../../rewrite/moves.js';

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
function addRun(search: LocalSearch, ansatz: Ansatz, length: number): { longer: Ansatz; position: number } {
  const run = [search.below(search.device.links.length)];
  while (run.length < length) {
    const last = run[run.length - 1];
    run.push(search.random() < 0.25 ? last : neighbourOf(search, last));
  }
  const end = ansatz.links.length;
  const position = search.random() < 0.6 ? search.pick([0, end]) : search.below(end + 1);
  return { longer: replaceRun(search, ansatz, position, 0, run), position };
}

/** Pairs gain wherever the gradient shows the way; when they have stopped gaining, runs take over and lengthen. */
function tryGrowth(search: LocalSearch, from: Ansatz, idle: number, link: number): Growth {
  const asRun = search.random() < (idle === 0 ? 0.3 : 0.7);
  for (let attempt = 0; ; attempt++) {
    const at = search.below(from.links.length + 1);
    const { longer, position } = asRun
      ? addRun(search, from, 1 + search.below(Math.min(8, 4 + idle)))
      : { longer: addPair(search, from, at, link), position: at };
    if (attempt < 4 && hasNeedlessRun(search.device, longer.links)) continue;
    const added = longer.links.length - from.links.length;
    return { rated: search.fit(longer, 'reach', TRIAL_ITERATIONS), position, added };
  }
}

/** Drops those of the new links that earn next to nothing, and tries one move elsewhere. */
function prune(search: LocalSearch, { rated, position, added }: Growth, gain: number): Rated {
  let current = rated;
  const floor = merit(rated.distance) - Math.min(0.1, gain / 5);
  const attempt = (changed: Ansatz): void => {
    const next = search.fit(changed, 'reach', TRIAL_ITERATIONS);
    if (merit(next.distance) >= (next.weight < current.weight ? floor : merit(current.distance) - LEVEL))
      current = next;
  };
  for (let at = position + added - 1; at >= position && added > 1; at--) attempt(dropOne(search, current.ansatz, at));
  if (current.ansatz.links.length > 1 && !search.converged(current)) attempt(neighbour(search, current.ansatz, 0.8));
  return current;
}

/** One round of growth: of a few longer circuits the one that gains most for its weight, if that is enough. */
export function grow(search: LocalSearch, from: Rated, idle: number): Rated | undefined {
  const start = shuffled(search, from.ansatz);
  const edges = search.device.links.length;
  const gainOf = ({ rated }: Growth): number => merit(rated.distance) - merit(from.distance);
  const yieldOf = (growth: Growth): number => gainOf(growth) / (growth.rated.weight - from.weight);
  const offset = search.below(edges);
  let best = tryGrowth(search, start, idle, offset);
  for (let i = 1; i < Math.min(TRIES, edges + 1) && !search.converged(best.rated); i++) {
    const growth = tryGrowth(search, start, idle, (offset + i) % edges);
    if (search.converged(growth.rated) || yieldOf(growth) > yieldOf(best)) best = growth;
  }
  if (search.converged(best.rated)) return best.rated;
  return gainOf(best) < LEAST_GAIN / (1 + idle / 4) ? undefined : prune(search, best, gainOf(best));
}

/** A circuit no heavier than `limit` and at least as close as `from`, if one move finds it. */
export function approach(search: LocalSearch, from: Rated, idle: number, limit: number): Rated | undefined {
  const grows = from.ansatz.links.length < 2 || search.random() < (from.weight < limit ? 0.5 : 0.1);
  let next = grows ? grow(search, from, idle % 8) : search.fit(neighbour(search, from.ansatz, 0.01), 'minimise');
  while (next && next.weight > limit) {
    const { ansatz } = next;
    const drops = [1, 2, 3].map(() => search.fit(dropOne(search, ansatz), 'minimise'));
    next = drops.reduce((a, b) => (b.distance < a.distance ? b : a));
  }
  return next && merit(next.distance) > merit(from.distance) - LEVEL ? next : undefined;
}
