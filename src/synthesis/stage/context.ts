import { createDevice } from '../../ansatz/device.js';
import { createFitter } from '../../fitting/choose-fitter.js';
import { type Fit, type Fitter, TIE } from '../../fitting/fitter.js';
import type { Extensions } from '../../job/extensions.js';
import type { Job } from '../../job/job.js';
import type { Context } from './stage.js';

/** Round thresholds meet round distances, such as 1/4 and 1/2. A tie must not converge, or the final check may disagree. */
function breakingTies(fitter: Fitter, threshold: number): Fitter {
  const settle = (distance: number): number =>
    distance > threshold * (1 - TIE) ? Math.max(distance, threshold) : distance;
  return {
    fit(ansatz, controls): Fit {
      const fit = fitter.fit(ansatz, controls);
      fit.distance = settle(fit.distance);
      return fit;
    },
    distance: (ansatz) => settle(fitter.distance(ansatz)),
    iterationCost: (links) => fitter.iterationCost(links),
  };
}

export function createContext(job: Job, extensions: Extensions): Context {
  const device = createDevice(job.options.gateset, job.target, extensions.gates);
  let fitter: Fitter | undefined;
  return {
    job,
    extensions,
    device,
    // The thread that drives a run seldom needs one.
    get fitter(): Fitter {
      fitter ??= breakingTies(createFitter(job, device, extensions), job.options.threshold);
      return fitter;
    },
  };
}
