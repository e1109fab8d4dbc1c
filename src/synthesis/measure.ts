import type { Circuit } from '../circuit/circuit.js';
import { circuitMatrix } from '../circuit/evaluate.js';
import { createObjective } from '../solvers/objective.js';
import type { Context } from './compiler.js';

export interface Measurement {
  /** The value of `eval_func`. */
  value: number;
  delta: number;
  phase: number;
}

/** Compares a circuit with the target by multiplying its gates out, with none of the fitters' code. */
export function measureCircuit(
  circuit: Circuit,
  { job, extensions }: Pick<Context, 'job' | 'extensions'>,
): Measurement {
  const objective = createObjective(job.target, job.options, extensions);
  const actual = circuitMatrix(circuit, extensions.gates, objective.input);
  return { value: objective.evaluate(actual), delta: objective.distance(actual), phase: objective.phase(actual) };
}
