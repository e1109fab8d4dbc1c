// The package's whole public surface. test/library/exports.test.ts pins it.

export type { Assembler, Circuit, Operation, Program } from './circuit/circuit.js';
export {
  appendOperations,
  circuitDistance,
  insertOperations,
  kroneckerGate,
  kroneckerOfCircuits,
  parseCircuit,
  productGate,
  productOfCircuits,
  sameStructure,
  serialiseCircuit,
  validateCircuit,
} from './circuit/compose.js';
export { circuitMatrix } from './circuit/evaluate.js';
export type { Gate } from './circuit/gate.js';
export { findGate, gateNames } from './circuit/gates.js';
export type { Gateset, Topology } from './circuit/gateset.js';
export { type GatesetDefinition, listGatesets } from './circuit/gatesets.js';
export { listUnitaries, namedUnitary } from './circuit/named.js';
export type { Target } from './circuit/target.js';
export { ApiError } from './client/api-error.js';
export { Client } from './client/client.js';
export type * from './client/types.js';
export { InputError } from './input-error.js';
export type { CheckpointStore } from './library/checkpoints.js';
export { compile, postProcess } from './library/compile.js';
export type { CompileOptions } from './library/custom-options.js';
export type { Compiled, Controls, Logger } from './library/drive.js';
export { OptionSet } from './library/option-set.js';
export { assemble } from './library/output.js';
export { Project, type ProjectControls, type ProjectEntry } from './library/project.js';
export { readMatrix } from './library/read-matrix.js';
export { type Pool, startPool } from './library/workplace.js';
export { adjoint, fromRows, kron, type Matrix, multiply, toRows } from './linalg/matrix.js';
export { nearestUnitary } from './linalg/nearest-unitary.js';
export type { Random } from './linalg/random.js';
export { reorderQudits, reverseEndianness, upgradeToQutrits } from './linalg/reorder.js';
export type { TargetInput } from './readers/target.js';
export type { Comparison, Objective } from './solvers/comparison.js';
export {
  COMPARISONS,
  compare,
  distanceWithInitialState,
  evalFuncFromResiduals,
  residualsOnEntries,
  residualsWithInitialState,
} from './solvers/comparisons.js';
export { multistart } from './solvers/multistart.js';
export { SOLVERS } from './solvers/registry.js';
export type { Problem, Solution, SolveControls, Solver } from './solvers/solver.js';
export type { Heuristic, PostProcessor } from './synthesis/extensions.js';
export type { Job, ResolvedOptions } from './synthesis/job.js';
export type { Options } from './synthesis/options/table.js';
export type { CompilationResult, Progress, StopReason } from './synthesis/result.js';
export type { Plugin } from './threads/register.js';
export { listLanguages } from './writers/assemble.js';
export { diagramSvg } from './writers/diagram.js';
export { progressSvg } from './writers/progress-plot.js';
