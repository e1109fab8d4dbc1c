import type { Target } from '../../../circuit/target.js';
import { createPlainFitter } from '../../../fitting/choose-fitter.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { type Hardware, hardwareOf } from '../../rewrite/hardware.js';
import type { LocalSearch, Subproblem } from '../../rewrite/local-search.js';
import type { Context } from '../../stage/stage.js';
import { patchOf } from './patch.js';

/** One factor of a product target, to be compiled by itself to a δ below `goal`. */
export interface Factor {
  qudits: number[];
  target: Target;
  goal: number;
}

export interface PartProblem extends Subproblem {
  target: Matrix;
  hardware: Hardware;
}

export type PartSearch = LocalSearch<PartProblem>;

/** The subproblem of one factor, or of the whole job. */
export function subproblemOf(context: Context, factor?: Factor): PartProblem {
  if (!factor) {
    const { device, fitter, job } = context;
    return {
      target: job.target.matrix,
      device,
      fitter,
      goal: job.options.threshold,
      hardware: hardwareOf(device, context),
    };
  }
  const { device } = patchOf(context.device, factor.qudits);
  const fitter = createPlainFitter(context, factor.target, device, context.job.options.solver);
  return { target: factor.target.matrix, device, fitter, goal: factor.goal, hardware: hardwareOf(device, context) };
}
