import { createObjective } from '../solvers/objective.js';
import type { Device } from './ansatz.js';
import type { Context } from './compiler.js';
import { createDevice } from './device.js';
import type { Extensions } from './extensions.js';
import type { Fit, Fitter } from './fitter.js';
import { createGeneralFitter } from './general-fitter.js';
import type { Job } from './job.js';
import { createKernelFitter, kernelServes } from './kernel-fitter.js';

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
      fitter ??= createFitter(job, device, extensions);
      return fitter;
    },
  };
}
