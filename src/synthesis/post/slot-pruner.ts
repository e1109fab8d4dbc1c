import { type Rotation, toLocals, toRotations } from '../../linalg/rotation.js';
import { ansatzOf, circuitOf, distanceBar } from '../stage/candidate.js';
import { measureCircuit } from '../stage/measure-circuit.js';
import type { Candidate, Context } from '../stage/stage.js';
import { EXACT, fixGauge } from '../tidy/gauge.js';
import { chooseDirections, isBlank, showing, type Wiring, wiredCircuit, wiringOf } from '../tidy/wiring.js';
import type { Draft, Pruner } from './pruning.js';
import { refitAnsatz } from './refit.js';

type Slots = { wiring: Wiring; rotations: Rotation[] } | undefined;

/** Fixes the gauge, and takes the result as the new candidate if it has fewer gates than `candidate` and is under the bar. */
function draftOf(
  candidate: Candidate,
  wiring: Wiring,
  rotations: Rotation[],
  bar: number,
  context: Context,
): Draft<Slots> {
  const { job, device } = context;
  fixGauge(wiring, rotations, EXACT);
  const places = rotations.flatMap((rotation, slot) => (isBlank(wiring, slot, rotation, EXACT) ? [] : [slot]));
  const circuit = wiredCircuit(device, wiring, rotations, job.options.gateset);
  const distance = measureCircuit(circuit, context).value;
  const gains = distance < bar && circuit.gates.length < circuitOf(candidate, context).gates.length;
  const best = gains ? { circuit, distance, weight: candidate.weight } : candidate;
  return { candidate: best, work: { wiring, rotations }, places };
}

/** Empties the slots of a qubit ansatz: first those that commuting can, then each in turn with the empty ones frozen. */
export const slotPruner: Pruner<Slots> = {
  open(candidate, context): Draft<Slots> {
    const ansatz = ansatzOf(candidate, context);
    if (!ansatz) return { candidate, work: undefined, places: [] };
    const wiring = wiringOf(context.device, ansatz.links);
    const rotations = toRotations(ansatz.locals);
    if (!context.job.options.gateset.directed) chooseDirections(wiring, rotations);
    return draftOf(candidate, wiring, rotations, distanceBar(candidate, context), context);
  },
  remove({ candidate, work, places }, place, attempt, context): Draft<Slots> | undefined {
    if (!work) return undefined;
    const { wiring } = work;
    const frozen = Uint8Array.from(work.rotations, (_, slot) => Number(slot === place || !places.includes(slot)));
    const locals = toLocals(work.rotations.with(place, showing(wiring, place)));
    const fit = refitAnsatz({ links: wiring.joints.map(({ link }) => link), locals }, attempt, context, frozen);
    const draft = fit && draftOf(candidate, wiring, toRotations(fit.ansatz.locals), attempt.bar, context);
    return draft?.candidate === candidate ? undefined : draft;
  },
};
