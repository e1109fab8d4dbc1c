// Timed compilations, ours and the peers', and what a set of them amounts to.
import type { Check } from './circuits.js';
import { highMedian, lowMedian } from './statistics.js';

/** A run that gave no circuit has only its seconds and a fault. */
export interface Run extends Partial<Check> {
  seconds: number;
  /** The time limit stopped it. A peer then has no circuit, and its seconds are a lower bound. */
  limited?: boolean;
}

/** Runs seeds 1, 2, … up to `seeds`, but starts no further one once `budgetSeconds` are spent. */
export async function repeat<Result extends Run>(
  seeds: number,
  budgetSeconds: number,
  run: (seed: number) => Promise<Result>,
): Promise<Result[]> {
  const runs: Result[] = [];
  for (let seed = 1, spent = 0; seed <= seeds && spent < budgetSeconds; seed++) {
    const result = await run(seed);
    runs.push(result);
    spent += result.seconds;
  }
  return runs;
}

/** Whether the run gave a correct circuit of at most this many CNOTs. */
export function reaches(run: Run, cnots: number = Infinity): boolean {
  return run.fault === undefined && run.cnots !== undefined && run.cnots <= cnots;
}

/** Our median time to a count. A run that did not reach it counts as taking for ever. */
export function secondsToReach(runs: readonly Run[], cnots?: number): number {
  return highMedian(runs.map((run) => (reaches(run, cnots) ? run.seconds : Infinity)));
}

/** The count of each run; infinite for one without a correct circuit. */
export function correctCounts(runs: readonly Run[]): number[] {
  return runs.map((run) => (reaches(run) ? (run.cnots as number) : Infinity));
}

export interface PeerSummary {
  /** The median. */
  seconds: number;
  /** The true median may be longer. */
  lowerBound: boolean;
  /** The fewest of any seed, in the peer's favour even if that circuit failed the check. */
  cnots?: number;
  fault?: string;
}

/** Undefined for a peer that was not run. */
export function summarisePeer(runs: readonly Run[] = []): PeerSummary | undefined {
  if (runs.length === 0) return undefined;
  const [best] = runs.toSorted(
    (a, b) => (a.cnots ?? Infinity) - (b.cnots ?? Infinity) || Number(reaches(b)) - Number(reaches(a)),
  );
  const seconds = lowMedian(runs.map((run) => run.seconds));
  const lowerBound = runs.some((run) => run.cnots === undefined && run.seconds <= seconds);
  return { seconds, lowerBound, cnots: best.cnots, fault: best.fault };
}
