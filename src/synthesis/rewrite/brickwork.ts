import { randomAnsatz } from '../../ansatz/ansatz.js';
import type { LocalSearch, Rated } from './local-search.js';

/** The device's cheapest links, over and over. With as many parameters as the target has, this nearly always converges. */
export function brickwork(search: LocalSearch, length: number): Rated {
  const { links } = search.device;
  const least = Math.min(...links.map(({ weight }) => weight));
  const cheapest = links.flatMap(({ weight }, i) => (weight === least ? [i] : []));
  const offset = search.below(cheapest.length);
  const pattern = Array.from({ length }, (_, i) => cheapest[(i + offset) % cheapest.length]);
  return search.fit(randomAnsatz(search.device, pattern, search.random), 'minimise', 150);
}
