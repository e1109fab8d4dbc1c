import type { Assembler, Circuit } from '../circuit/circuit.js';
import type { Gate } from '../circuit/gates/gate.js';
import type { Gateset } from '../circuit/gateset.js';
import type { Comparison, Objective } from '../objectives/comparison.js';
import type { Solver } from '../optimisers/solver.js';
import type { Job } from './job.js';

/** Orders the search's queue: the lowest value is expanded first. */
export type Heuristic = (node: { distance: number; weight: number }) => number;

/** Rewrites a finished circuit. What it returns must pass the final check like any other. */
export type PostProcessor = (circuit: Circuit, job: Job) => Circuit;

/** Code that options refer to by name. */
export interface Extensions {
  heuristics: ReadonlyMap<string, Heuristic>;
  comparisons: ReadonlyMap<string, Comparison>;
  objectives: ReadonlyMap<string, Objective>;
  solvers: ReadonlyMap<string, Solver>;
  gates: ReadonlyMap<string, Gate>;
  gatesets: ReadonlyMap<string, Gateset>;
  postProcessors: ReadonlyMap<string, PostProcessor>;
  assemblers: ReadonlyMap<string, Assembler>;
}

/** A job, with the code that its options name. */
export interface ExtendedJob<Kind = Job> {
  job: Kind;
  extensions: Extensions;
}

export const NO_EXTENSIONS: Extensions = {
  heuristics: new Map(),
  comparisons: new Map(),
  objectives: new Map(),
  solvers: new Map(),
  gates: new Map(),
  gatesets: new Map(),
  postProcessors: new Map(),
  assemblers: new Map(),
};
