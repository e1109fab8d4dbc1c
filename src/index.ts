// The package's whole public surface. test/library/exports.test.ts pins it.

export { InputError } from './base/input-error.js';
export type { Random } from './base/random.js';
export type { Assembler, Circuit, Operation, Program } from './circuit/circuit.js';
export { appendOperations, insertOperations, kroneckerOfCircuits, productOfCircuits } from './circuit/compose.js';
export type { Gate } from './circuit/gates/gate.js';
export type { Gateset, Topology } from './circuit/gateset.js';
export type { GatesetDefinition } from './circuit/gatesets.js';
export type { Target } from './circuit/target.js';
export { ApiError } from './client/api-error.js';
export { Client } from './client/client.js';
export type * from './client/types.js';
export type { Heuristic, PostProcessor } from './job/extensions.js';
export type { Job, ResolvedOptions } from './job/job.js';
export type { Options } from './job/options/table.js';
export type { CompilationResult, Progress, StopReason } from './job/result.js';
export type { CheckpointStore } from './library/checkpoints.js';
export type { CompileOptions } from './library/custom-options.js';
export type { Compiled, Controls, Logger } from './library/drive.js';
export type { Pool } from './library/executor.js';
export {
  adjoint,
  assemble,
  circuitDistance,
  circuitMatrix,
  compare,
  compile,
  diagramSvg,
  distanceWithInitialState,
  evalFuncFromResiduals,
  findGate,
  fromRows,
  gateNames,
  kroneckerGate,
  listGatesets,
  listLanguages,
  listUnitaries,
  multistart,
  namedUnitary,
  nearestUnitary,
  parseCircuit,
  postProcess,
  productGate,
  progressSvg,
  readMatrix,
  reorderQudits,
  residualsOnEntries,
  residualsWithInitialState,
  reverseEndianness,
  sameStructure,
  serialiseCircuit,
  startPool,
  toRows,
  validateCircuit,
} from './library/functions.js';
export { kron, multiply, upgradeToQutrits } from './library/matrices.js';
export { OptionSet } from './library/option-set.js';
export { Project, type ProjectControls, type ProjectEntry } from './library/project.js';
export type { Matrix } from './linalg/matrix.js';
export type { Comparison, Objective } from './objectives/comparison.js';
export { COMPARISONS } from './objectives/comparisons.js';
export { SOLVERS } from './optimisers/registry.js';
export type { Problem, Solution, SolveControls, Solver } from './optimisers/solver.js';
export type { Plugin } from './plugins/register.js';
export type { TargetInput } from './readers/target.js';
