import type { Circuit } from '../../circuit/circuit.js';
import type { PostProcessor } from '../../job/extensions.js';
import { circuitWeight, findViolation } from '../../job/violations.js';
import { circuitOf, distanceBar, finishedWith, requirePrevious } from '../stage/candidate.js';
import { measureCircuit } from '../stage/measure-circuit.js';
import type { Candidate, Context, Stage } from '../stage/stage.js';

interface PlugInState {
  best: Candidate;
  isOver: boolean;
}

type Verdict = { accepted: Candidate } | { refusal: string };

function isCircuit(value: Circuit | undefined): value is Circuit {
  const gates = value?.gates;
  return Array.isArray(gates) && gates.every((gate) => Array.isArray(gate?.qudits) && Array.isArray(gate.params));
}

function judge(written: Circuit | undefined, original: Circuit, context: Context): Verdict {
  if (!isCircuit(written)) return { refusal: 'it returned no circuit' };
  const circuit: Circuit = {
    qudits: written.qudits,
    radix: written.radix,
    gates: written.gates.map(({ name, params, qudits }) => ({ name, params, qudits })),
    ...(original.custom_gates && { custom_gates: original.custom_gates }),
  };
  const violation = findViolation(circuit, context);
  if (violation) return { refusal: violation };
  const weight = circuitWeight(circuit, context);
  const distance = measureCircuit(circuit, context).value;
  const before = measureCircuit(original, context).value;
  const { threshold } = context.job.options;
  if (!(distance < distanceBar({ distance: before }, context))) {
    return { refusal: `its circuit is at distance ${distance.toExponential(2)}, up from ${before.toExponential(2)}` };
  }
  const converges = distance < threshold && before >= threshold;
  if (weight > circuitWeight(original, context) && !converges)
    return { refusal: `its circuit is heavier, at ${weight}` };
  return { accepted: { circuit, weight, distance } };
}

/** Runs a plug-in's post-processor as one task. A circuit that is worse, or breaks the options, is logged and left out. */
export function plugInStage(name: string, postProcessor: PostProcessor): Stage<PlugInState, Candidate, Verdict> {
  return {
    start: (_, previous) => ({ best: requirePrevious(previous), isOver: false }),
    propose: ({ best }) => [best],
    run(candidate, context): Verdict {
      const circuit = circuitOf(candidate, context);
      return judge(postProcessor(structuredClone(circuit), structuredClone(context.job)), circuit, context);
    },
    absorb({ best }, [verdict], _, log): PlugInState {
      if ('accepted' in verdict) return { best: verdict.accepted, isOver: true };
      log(1, `Kept the circuit from before post-processor ${JSON.stringify(name)}: ${verdict.refusal}`);
      return { best, isOver: true };
    },
    status: ({ best, isOver }, context) => ({ best, fits: 0, stop: isOver ? finishedWith(best, context) : undefined }),
  };
}
