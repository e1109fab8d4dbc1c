import type { Program } from '../circuit/circuit.js';
import type { AnyJob } from './job.js';

export type StopReason = 'solved' | 'timeout' | 'weight_limit' | 'stalled' | 'cancelled';

/** A moment at which the best circuit became lighter or, before any had converged, closer. */
export interface Improvement {
  weight: number;
  distance: number;
  seconds: number;
}

export interface Progress {
  seconds: number;
  fits: number;
  best_weight: number | null;
  best_distance: number | null;
  converged: boolean;
}

/** A circuit that passed the final check, in the caller's qudit numbers. */
export interface CheckedCircuit extends Program {
  converged: boolean;
  distance: number;
  /** `bound` when `distance` is a proven upper bound on δ. */
  distance_kind?: 'exact' | 'bound';
  /** For a `qasm` target: its weight once decomposed, before routing. */
  input_weight?: number;
  endianness: 'big' | 'little';
  weight: number;
  layers: number;
  gate_counts: Record<string, number>;
}

export interface CompilationResult extends CheckedCircuit {
  /** `null` in the best circuit so far of a compilation that is still going. */
  stop_reason: StopReason | null;
  improvements: Improvement[];
  seconds: number;
  seed: number;
}

/** What the caller should know of a result, beside what they were told of the request. */
export function resultWarning(job: AnyJob, result: Omit<CheckedCircuit, 'gates'>): string | undefined {
  const { converged, qudits, weight, input_weight = Infinity } = result;
  if (!(job.onDefaultLine && converged && qudits > 2 && weight > input_weight)) return undefined;
  return (
    'When work stopped, the circuit was longer than it came in. By default only neighbouring qubits share a gate. ' +
    'If yours are all connected, set topology: "all" in the gateset.'
  );
}

/** The fields that results stored by version 1.0.0 lack. */
export function addedFields(
  qudits: number,
): Required<Pick<CheckedCircuit, 'distance_kind' | 'layout' | 'initial_layout' | 'final_layout'>> {
  const unmoved = (): number[] => [...new Array(qudits).keys()];
  return { distance_kind: 'exact', layout: 'fixed', initial_layout: unmoved(), final_layout: unmoved() };
}
