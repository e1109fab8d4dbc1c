import type { Program } from '../circuit/circuit.js';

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
