import type { Device } from '../../../ansatz/ansatz.js';
import type { Target } from '../../../circuit/target.js';
import { createFitter } from '../../../fitting/choose-fitter.js';
import type { Fitter } from '../../../fitting/fitter.js';
import { createKernelFitter, kernelServes } from '../../../fitting/kernel-fitter.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { DEFAULT_COMPARISON } from '../../../objectives/comparisons.js';
import type { Subproblem } from '../../rewrite/local-search.js';
import { patchOf } from '../../rewrite/window.js';
import type { Context } from '../../stage/stage.js';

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

/** The subproblem of one factor, or of the whole job. */
export function subproblemOf(context: Context, factor?: Factor): Subproblem {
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
