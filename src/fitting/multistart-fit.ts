import { type Ansatz, type Device, randomAnsatz } from '../ansatz/ansatz.js';
import { overlap } from '../linalg/matrix.js';
import { promisingStarts, type Sampler } from '../optimisers/multistart.js';
import type { Fit, FitControls, Fitter } from './fitter.js';

/** The sum of δ between the two's gates, slot by slot. */
function ansatzGap({ group, radix }: Device, a: Ansatz, b: Ansatz): number {
  let gap = 0;
  for (let offset = 0; offset < a.locals.length; offset += group.size) {
    gap += 1 - Math.hypot(...overlap(group.toMatrix(a.locals, offset), group.toMatrix(b.locals, offset))) / radix;
  }
  return gap;
}

/**
 * Fits one structure from up to `starts` points, and stops at the first fit that meets the goal. It begins at `first`, or
 * else at random, and goes on from the best well-separated of many samples. Frozen slots keep the first start's gates.
 * `iterations` is summed over the `fits` made.
 */
export function multistartFit(
  fitter: Fitter,
  device: Device,
  links: readonly number[],
  starts: number,
  controls: FitControls,
  first: Ansatz = randomAnsatz(device, links, controls.random),
): Fit & { fits: number } {
  let best = fitter.fit(first, controls);
  let { iterations } = best;
  let fits = 1;
  const isOver = (): boolean => fits >= starts || best.distance < controls.goal || controls.stopped();
  if (isOver()) return { ...best, fits };

  const { group } = device;
  const sampler: Sampler<Ansatz> = {
    draw(): Ansatz {
      const locals = first.locals.slice();
      for (let slot = 0; slot * group.size < locals.length; slot++) {
        if (!controls.frozen?.[slot]) group.randomise(locals, slot * group.size, controls.random);
      }
      return { links: [...links], locals };
    },
    value: (ansatz) => fitter.distance(ansatz),
    gap: (a, b) => ansatzGap(device, a, b),
  };
  for (const start of promisingStarts(sampler, starts - 1)) {
    const fit = fitter.fit(start, controls);
    fits++;
    iterations += fit.iterations;
    if (fit.distance < best.distance) best = fit;
    if (isOver()) break;
  }
  return { ...best, iterations, fits };
}
