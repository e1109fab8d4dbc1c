import { createObjective } from '../solvers/objective.js';
import type { Device } from './ansatz.js';
import type { Context } from './compiler.js';
import { createDevice } from './device.js';
import type { Extensions } from './extensions.js';
import { type Fit, type Fitter, TIE } from './fitter.js';
import { createGeneralFitter } from './general-fitter.js';
import type { Job } from './job.js';
import { createKernelFitter, kernelServes } from './kernel-fitter.js';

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

/** The kernel where it applies, else the general path. */
export function createFitter(job: Pick<Job, 'target' | 'options'>, device: Device, extensions: Extensions): Fitter {
  if (job.options.solver !== 'least_squares' || !kernelServes(device)) {
    return createGeneralFitter(job, device, extensions);
  }
  const { wholeUnitary, fromDelta, toDelta } = createObjective(job.target, job.options, extensions);
  if (!wholeUnitary) return createGeneralFitter(job, device, extensions);
  const kernel = createKernelFitter(job.target.matrix, device);
  return {
    fit(ansatz, controls): Fit {
      const fit = kernel.fit(ansatz, { ...controls, goal: toDelta(controls.goal) });
      fit.distance = fromDelta(fit.distance);
      return fit;
    },
    distance: (ansatz) => fromDelta(kernel.distance(ansatz)),
    iterationCost: kernel.iterationCost,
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
