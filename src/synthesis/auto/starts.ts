// Circuits to begin from.
import type { Target } from '../../circuit/target.js';
import { seededRandom } from '../../linalg/random.js';
import { exactAnsatz, mergePairs, sourceAnsatz } from '../analytic/start.js';
import { type Ansatz, randomAnsatz, weightOf } from '../ansatz.js';
import { withoutLink } from '../edit-links.js';
import type { Extensions } from '../extensions.js';
import { hasNeedlessRun, nudged, shuffled } from './edits.js';
import { maxLinks, type Rated, type Scene, Workbench } from './workbench.js';

/** The caller's own circuit made legal, or an exact decomposition. */
export function buildExactly(
  scene: Scene,
  target: Target,
  extensions: Extensions,
  how: 'source' | 'exact',
): Rated | undefined {
  const { device, fitter } = scene;
  const built = how === 'source' ? sourceAnsatz(target, device, extensions.gates) : exactAnsatz(target, device);
  if (!built) return undefined;
  const ansatz = hasNeedlessRun(device, built.links) ? mergePairs(device, built) : built;
  const distance = fitter.distance(ansatz);
  if (distance < scene.goal || ansatz.links.length > maxLinks(scene)) {
    return { ansatz, weight: weightOf(device, ansatz.links), distance };
  }
  const meter = { fits: 0, work: 0, budget: 0, stopped: (): boolean => false };
  return new Workbench(scene, seededRandom(0), meter).fit(ansatz, 'polish', 30);
}

/** No links at all. */
export function root(bench: Workbench): Rated {
  return bench.fit(randomAnsatz(bench.device, [], bench.random), 'minimise');
}

/** The device's cheapest links, over and over. With as many parameters as the target has, this nearly always converges. */
export function brickwork(bench: Workbench, length: number): Rated {
  const { links } = bench.device;
  const least = Math.min(...links.map(({ weight }) => weight));
  const cheapest = links.flatMap(({ weight }, i) => (weight === least ? [i] : []));
  const offset = bench.below(cheapest.length);
  const pattern = Array.from({ length }, (_, i) => cheapest[(i + offset) % cheapest.length]);
  return bench.fit(randomAnsatz(bench.device, pattern, bench.random), 'minimise', 150);
}

/** A good circuit with a stretch knocked out, to be grown back another way. */
export function ruin(bench: Workbench, ansatz: Ansatz): Rated {
  let left = shuffled(bench, ansatz);
  const { length } = left.links;
  const count = Math.min(length, 2 + bench.below(Math.min(12, Math.ceil(length / 2))));
  const position = bench.below(length - count + 1);
  for (let i = 0; i < count; i++) left = withoutLink(bench.device, left, position);
  return bench.fit(nudged(bench, left, 0.2), 'minimise');
}
