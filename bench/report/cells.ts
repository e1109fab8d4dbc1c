// Figures as the tables show them, and goals that compare one with a bound.
import { correctCounts, type PeerSummary, type Run } from '../runs.js';
import type { Goal } from '../section.js';

export const ABSENT = '–';

/** To three significant digits. */
export function figure(value: number): string {
  return Number.isFinite(value) ? value.toLocaleString('en-US', { maximumSignificantDigits: 3 }) : ABSENT;
}

export function duration(seconds: number): string {
  if (!Number.isFinite(seconds)) return 'not reached';
  if (seconds < 1e-3) return `${figure(1e6 * seconds)} µs`;
  return seconds < 1 ? `${figure(1e3 * seconds)} ms` : `${figure(seconds)} s`;
}

export function times(ratio: number, lowerBound: boolean = false): string {
  return Number.isFinite(ratio) ? `${lowerBound ? '≥ ' : ''}${figure(ratio)}×` : ABSENT;
}

/** The least and the most CNOTs of some runs. */
export function countRange(runs: readonly Run[]): string {
  const counts = correctCounts(runs);
  const ends = new Set([Math.min(...counts), Math.max(...counts)]);
  return [...ends].map((count) => (Number.isFinite(count) ? count : 'failed')).join('–');
}

export function peerCell(peer: PeerSummary | undefined): string {
  if (!peer) return ABSENT;
  const time = `${peer.lowerBound ? '> ' : ''}${duration(peer.seconds)}`;
  if (peer.cnots === undefined) return `${time} (${peer.fault})`;
  return `${peer.cnots} in ${time}${peer.fault ? ` (${peer.fault})` : ''}`;
}

export function atLeast(what: string, found: number, bound: number): Goal {
  return { text: `${what}: at least ${bound}×`, found: times(found), met: found >= bound };
}

export function atMost(what: string, found: number, bound: number, unit: string = '×'): Goal {
  return { text: `${what}: at most ${bound}${unit}`, found: `${figure(found)}${unit}`, met: found <= bound };
}

/** A goal that each row must meet; none when there is no row. */
export function everyRow<Item extends { key: string }>(
  text: string,
  rows: readonly Item[],
  holds: (row: Item) => boolean,
): Goal[] {
  if (rows.length === 0) return [];
  const missed = rows.filter((row) => !holds(row)).map((row) => row.key);
  const names = missed.length > 0 ? `; not ${missed.join(', ')}` : '';
  return [{ text, found: `${rows.length - missed.length} of ${rows.length}${names}`, met: missed.length === 0 }];
}

export function verdict(met: boolean): string {
  return met ? 'met' : 'MISSED';
}
