import type { Circuit } from '../../circuit/circuit.js';
import { wrapAngle } from '../../circuit/euler.js';
import { gateCounts, layerCount } from '../../circuit/evaluate.js';
import { COMPILERS } from '../../job/compilers.js';
import type { CheckedCircuit } from '../../job/result.js';
import { circuitWeight, findViolation } from '../../job/violations.js';
import { circuitOf } from '../stage/candidate.js';
import { measureCircuit } from '../stage/measure-circuit.js';
import type { Candidate, Context } from '../stage/stage.js';
import { polish } from '../tidy/polish.js';
import { tidy } from '../tidy/tidy.js';

function checkCircuit(circuit: Circuit, context: Context): CheckedCircuit {
  const violation = findViolation(circuit, context);
  if (violation) throw new Error(`The circuit failed the final check: ${violation}.`);
  const { value, delta, phase } = measureCircuit(circuit, context);
  if (!Number.isFinite(delta)) throw new Error(`The circuit failed the final check: its distance is ${delta}.`);

  const { target, options } = context.job;
  const { placement, declarations, inputWeight } = target;
  const gates = circuit.gates.map(({ name, params, qudits }) => ({
    name,
    // Adding zero turns −0, which JSON cannot carry, into 0.
    params: params.map((param) => param + 0),
    qudits: qudits.map((qudit) => placement?.active[qudit] ?? qudit),
  }));
  const customGates = circuit.custom_gates?.filter((custom) => gates.some(({ name }) => name === custom.name));
  const qudits = placement?.declared ?? target.qudits;
  const unmoved = (): number[] => [...new Array(qudits).keys()];
  return {
    converged: value < options.threshold,
    distance: delta,
    distance_kind: 'exact',
    global_phase: wrapAngle(phase),
    qudits,
    radix: target.radix,
    endianness: options.endianness,
    weight: circuitWeight(circuit, context),
    ...(inputWeight !== undefined && { input_weight: inputWeight }),
    layers: layerCount(circuit),
    gate_counts: gateCounts(circuit),
    layout: options.layout,
    initial_layout: unmoved(),
    final_layout: unmoved(),
    gates,
    ...(customGates?.length && { custom_gates: customGates }),
    ...(declarations && { declarations }),
  };
}

/**
 * Turns a candidate into the circuit that the caller gets, trusting nothing that the candidate says of itself. It throws
 * when the circuit breaks the options.
 */
export function checkCandidate(candidate: Candidate, context: Context): CheckedCircuit {
  const { compiler, threshold, post_processors } = context.job.options;
  // A plug-in's circuit is returned as it wrote it.
  const isPlugIns = post_processors.some((name) => context.extensions.postProcessors.has(name));
  const isSound = !('circuit' in candidate && findViolation(candidate.circuit, context));
  if (isSound && !isPlugIns) {
    const polished = polish(candidate, context);
    const circuit = COMPILERS[compiler].tidies ? tidy(polished, context) : circuitOf(polished, context);
    const checked = checkCircuit(circuit, context);
    if (checked.converged || candidate.distance >= threshold) return checked;
  }
  return checkCircuit(circuitOf(candidate, context), context);
}
