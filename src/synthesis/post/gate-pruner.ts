import type { Circuit, Operation } from '../../circuit/circuit.js';
import { type CircuitFit, circuitFitter } from '../../fitting/circuit-fitter.js';
import { circuitWeight } from '../../job/violations.js';
import { circuitOf, freeGates } from '../stage/candidate.js';
import type { Candidate } from '../stage/stage.js';
import type { Draft, Pruner } from './pruning.js';
import { reachAndPolish } from './refit.js';

/** In a circuit too long for one fit, only this many gates move to make up for a removed one: the nearest. */
const NEAREST_GATES = 24;

/** Removes gates of one kind from any circuit, and refits the free parameters of the others. */
export function gatePruner(isRemovable: (gate: Operation) => boolean): Pruner<Circuit> {
  const draftOf = (candidate: Candidate, circuit: Circuit): Draft<Circuit> => ({
    candidate,
    work: circuit,
    places: circuit.gates.flatMap((gate, index) => (isRemovable(gate) ? [index] : [])),
  });
  return {
    open: (candidate, context) => draftOf(candidate, circuitOf(candidate, context)),
    remove({ work }, place, attempt, context): Draft<Circuit> | undefined {
      const fitter = circuitFitter(context);
      const without = (removed: number[]): CircuitFit | undefined => {
        const circuit = { ...work, gates: work.gates.filter((_, index) => !removed.includes(index)) };
        let free = freeGates(circuit, context);
        if (fitter.blocks(circuit, free) > 1) {
          free = free.toSorted((a, b) => Math.abs(a - place) - Math.abs(b - place)).slice(0, NEAREST_GATES);
        }
        return reachAndPolish<CircuitFit>(
          (controls, from) => fitter.fit(from?.circuit ?? circuit, free, controls),
          fitter.iterationCost(circuit, free),
          attempt,
        );
      };
      const { name, qudits } = work.gates[place];
      // Two gates that undo each other can only go together.
      const twin = work.gates.findIndex(
        (gate, index) => index > place && gate.name === name && String(gate.qudits) === String(qudits),
      );
      const fit = without([place]) ?? (twin < 0 ? undefined : without([place, twin]));
      if (!fit) return undefined;
      const { circuit, distance } = fit;
      return draftOf({ circuit, distance, weight: circuitWeight(circuit, context) }, circuit);
    },
  };
}
