import type { Target } from '../../circuit/target.js';
import type { Matrix } from '../../linalg/matrix.js';
import { DEFAULT_COMPARISON } from '../../solvers/comparisons.js';
import type { Device } from '../ansatz.js';
import type { Context } from '../compiler.js';
import { createFitter } from '../context.js';
import type { Fitter } from '../fitter.js';
import { createKernelFitter, kernelServes } from '../kernel-fitter.js';
import { patchOf } from './window.js';
import type { Scene } from './workbench.js';

/** One factor of a product target, to be compiled by itself to a δ below `goal`. */
export interface Factor {
  qudits: number[];
  target: Target;
  goal: number;
}

/** A fitter of plain δ. */
function plainFitter({ job, extensions }: Context, target: Target, device: Device, solver: string): Fitter {
  if (solver === 'least_squares' && !target.initial && kernelServes(device)) {
    return createKernelFitter(target.matrix, device);
  }
  const comparisons = { error_func: { name: 'matrix_residuals_v2' }, eval_func: { name: DEFAULT_COMPARISON } };
  const options = { ...job.options, ...comparisons, objective: null, solver };
  return createFitter({ target, options }, device, extensions);
}

/** The scene of one factor, or of the whole job. */
export function sceneOf(context: Context, factor?: Factor): Scene {
  // A window has to be matched to the last digits, dozens of times in one task, which no other solver does in good time.
  const windowFitter = (matrix: Matrix, device: Device): Fitter =>
    plainFitter(context, { qudits: device.qudits, radix: device.radix, matrix }, device, 'least_squares');
  if (!factor) {
    const { device, fitter, job } = context;
    return { target: job.target.matrix, device, fitter, goal: job.options.threshold, windowFitter };
  }
  const { device } = patchOf(context.device, factor.qudits);
  const fitter = plainFitter(context, factor.target, device, context.job.options.solver);
  return { target: factor.target.matrix, device, fitter, goal: factor.goal, windowFitter };
}
