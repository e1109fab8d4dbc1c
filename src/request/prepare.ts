import { weightOf } from '../ansatz/ansatz.js';
import { circuitToAnsatz } from '../ansatz/convert.js';
import { createDevice } from '../ansatz/device.js';
import { InputError } from '../base/input-error.js';
import { show } from '../base/suggest.js';
import type { Circuit, Operation, Program } from '../circuit/circuit.js';
import { circuitMatrix, operationMatrix } from '../circuit/evaluate.js';
import type { Target } from '../circuit/target.js';
import type { Extensions } from '../job/extensions.js';
import type { Job } from '../job/job.js';
import { checkStructure, impossible, type Reading, readStructure } from '../job/options/gates.js';
import { resolveGateset } from '../job/options/gateset.js';
import { mergeLayers } from '../job/options/layers.js';
import type { Layer } from '../job/options/table.js';
import { findViolation } from '../job/violations.js';
import { type Pair, toRows } from '../linalg/matrix.js';
import { reverseEndianness } from '../linalg/reorder.js';
import { readMatrixValue } from '../readers/entries.js';
import { readTarget } from '../readers/target.js';
import { checkNames, resolveOptions } from './resolve.js';

export interface Preparation {
  extensions: Extensions;
  randomSeed(): number;
}

export interface PreparedJob {
  job: Job;
  warnings: string[];
}

function readLayers(layers: readonly unknown[], extensions: Extensions): { given: Layer; reading: Reading } {
  const { given, warnings } = mergeLayers(layers);
  checkNames(given, extensions);
  return { given, reading: { extensions, readMatrix: readMatrixValue, warnings } };
}

/** Reads a target and resolves its options, earlier layers first. It throws an InputError for all that cannot work. */
export function prepareJob(
  targetInput: unknown,
  layers: readonly unknown[],
  { extensions, randomSeed }: Preparation,
): PreparedJob {
  const { given, reading } = readLayers(layers, extensions);
  const gateset = resolveGateset(given.gateset, reading);
  const read = readTarget(targetInput, {
    radix: gateset.radix,
    endianness: given.endianness,
    normalize: given.normalize ?? false,
  });
  const options = resolveOptions(given, { ...read, gateset, randomSeed }, reading);
  const raised = given.threshold === undefined && read.thresholdWarning ? [read.thresholdWarning] : [];
  return { job: { target: read.target, options }, warnings: [...read.warnings, ...raised, ...reading.warnings] };
}

/** Refuses what is wrong with one layer of options whatever the target, and returns its warnings. */
export function checkOptions(options: unknown, extensions: Extensions): string[] {
  const { given, reading } = readLayers([options], extensions);
  const gateset = resolveGateset(given.gateset, reading);
  const structure = readStructure(given.structure ?? [], gateset.two_qudit, reading);
  if (given.gateset !== undefined) checkStructure(structure, gateset.radix, extensions);
  return reading.warnings;
}

/** A circuit in the caller's qudit numbers, in those of its target. */
function onTargetQudits(circuit: Circuit, { qudits, radix, placement }: Target): Circuit {
  const own = (qudit: number): number => (placement ? placement.active.indexOf(qudit) : qudit);
  const gates = circuit.gates.map(({ name, params, qudits }) => ({
    name,
    params: [...params],
    qudits: qudits.map(own),
  }));
  return { qudits, radix, gates, ...(circuit.custom_gates && { custom_gates: circuit.custom_gates }) };
}

/** The options of a finished job that hold for work on its result, unless `given` changes what they followed from. */
function inherited({ options }: Job, given: Layer): Layer {
  const { seed: _seed, goal_weight: _goal, heuristic, solver, error_func, ...rest } = options;
  const sameGuide = given.eval_func === undefined && given.error_func === undefined && given.objective === undefined;
  return { ...rest, ...(given.search_type === undefined && { heuristic }), ...(sameGuide && { solver, error_func }) };
}

/** A job that runs only `postProcessors`, on the result of another. Options that are not given are the other's. */
export function preparePostProcessing(
  parent: Job,
  result: Circuit,
  postProcessors: unknown,
  options: unknown,
  { extensions, randomSeed }: Preparation,
): PreparedJob {
  const { target } = parent;
  const { given: asked, reading } = readLayers([{ post_processors: postProcessors }, options], extensions);
  if (!asked.post_processors?.length) {
    throw new InputError(
      'malformed',
      'invalid_option',
      'post_processors is empty. Name at least one, such as "gate_removal".',
    );
  }
  const given = { ...inherited(parent, asked), ...asked };
  const gateset = resolveGateset(given.gateset, reading);
  const { endianness, threshold } = parent.options;
  if (given.endianness !== endianness) {
    impossible(
      'incompatible_options',
      `options.endianness is ${show(given.endianness)}, but the target was read as "${endianness}". Leave it out.`,
    );
  }
  const start = onTargetQudits(result, target);
  const weigh = (): number | undefined => {
    const device = createDevice(gateset, target, extensions.gates);
    const ansatz = circuitToAnsatz(device, start, extensions.gates);
    return ansatz && weightOf(device, ansatz.links);
  };
  const weight = gateset.radix !== target.radix ? undefined : given.structure ? 0 : weigh();
  if (weight === undefined) {
    impossible(
      'incompatible_options',
      'The circuit uses gates or edges that options.gateset lacks. Keep its gateset, or compile the target anew.',
    );
  }
  const resolved = resolveOptions(given, { target, gateset, endianness, threshold, randomSeed }, reading);
  const job = { target, options: resolved, start };
  if (weight > (resolved.weight_limit ?? Infinity)) {
    impossible(
      'incompatible_options',
      `The circuit weighs ${weight}, but options.weight_limit is ${resolved.weight_limit}. Leave the limit out, or compile the target anew with it.`,
    );
  }
  const violation = resolved.structure && findViolation(start, { job, extensions });
  if (violation) {
    impossible('incompatible_options', `The circuit does not match options.structure: ${violation}. Keep its own.`);
  }
  return { job, warnings: reading.warnings };
}

/**
 * The product of a result's gates, in the caller's endianness. Like the target, it leaves out qubits that were set
 * aside; it lacks `global_phase`.
 */
export function productRows(result: Program, { target, options }: Job, { gates: extra }: Extensions): Pair[][] {
  const product = circuitMatrix(onTargetQudits(result, target), extra);
  return toRows(options.endianness === 'little' ? reverseEndianness(product, target.radix) : product);
}

/** One of a result's gates with its own matrix, first qudit most significant. */
export function withMatrix(
  result: Program,
  gate: Operation,
  { gates: extra }: Extensions,
): Operation & { matrix: Pair[][] } {
  return { ...gate, matrix: toRows(operationMatrix(result, gate, extra)) };
}
