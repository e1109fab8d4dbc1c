// The package's whole public surface. test/library/exports.test.ts pins it.

export { InputError } from './base/input-error.js';
export type { Random } from './base/random.js';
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
export type { Gate } from './circuit/gates/gate.js';
export { findGate, gateNames } from './circuit/gates/table.js';
export type { Gateset, Topology } from './circuit/gateset.js';
export { type GatesetDefinition, listGatesets } from './circuit/gatesets.js';
export { listUnitaries, namedUnitary } from './circuit/named.js';
export type { Target } from './circuit/target.js';
export { ApiError } from './client/api-error.js';
export { Client } from './client/client.js';
export type * from './client/types.js';
export type { Heuristic, PostProcessor } from './job/extensions.js';
export type { Job, ResolvedOptions } from './job/job.js';
export type { Options } from './job/options/table.js';
export type { CompilationResult, Progress, StopReason } from './job/result.js';
export type { CheckpointStore } from './library/checkpoints.js';
export { compile, postProcess } from './library/compile.js';
export type { CompileOptions } from './library/custom-options.js';
export type { Compiled, Controls, Logger } from './library/drive.js';
export { type Pool, startPool } from './library/executor.js';
export { OptionSet } from './library/option-set.js';
export { assemble } from './library/output.js';
export { Project, type ProjectControls, type ProjectEntry } from './library/project.js';
export { readMatrix } from './library/read-matrix.js';
export { adjoint, fromRows, kron, type Matrix, multiply, toRows } from './linalg/matrix.js';
export { nearestUnitary } from './linalg/nearest-unitary.js';
export { reorderQudits, reverseEndianness, upgradeToQutrits } from './linalg/reorder.js';
export type { Comparison, Objective } from './objectives/comparison.js';
export {
  COMPARISONS,
  compare,
  distanceWithInitialState,
  evalFuncFromResiduals,
  residualsOnEntries,
  residualsWithInitialState,
} from './objectives/comparisons.js';
export { multistart } from './optimisers/multistart.js';
export { SOLVERS } from './optimisers/registry.js';
export type { Problem, Solution, SolveControls, Solver } from './optimisers/solver.js';
export type { Plugin } from './plugins/register.js';
export type { TargetInput } from './readers/target.js';
export { listLanguages } from './writers/assemble.js';
export { diagramSvg } from './writers/diagram/diagram.js';
export { progressSvg } from './writers/progress-plot.js';
