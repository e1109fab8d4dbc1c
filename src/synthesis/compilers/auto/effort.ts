import type { Device } from '../../../ansatz/ansatz.js';
import type { ResolvedOptions } from '../../../job/job.js';
import { isSolved, lacksOutline, type Part } from './part.js';

/** `work` is in modelled microseconds. */
export interface Spending {
  fits: number;
  work: number;
}

export const EFFORT_FACTORS: Record<ResolvedOptions['effort'], number> = {
  low: 1 / 8,
  normal: 1,
  high: 8,
  max: Number.POSITIVE_INFINITY,
};

/** Normal effort stops after this much work without a gain, however few fits that was. */
const IDLE_WORK = 60e6;

/** The fits that normal effort spends on a part of at most `size` rows, once its circuit has `SHORT_LINKS` or more. */
const IDLE_FITS = [
  { size: 4, fits: 300 },
  { size: 9, fits: 3000 },
  { size: 16, fits: 12_000 },
  { size: Number.POSITIVE_INFINITY, fits: 24_000 },
];

/** A shorter circuit has fewer neighbours to try, in proportion to its length squared. */
const SHORT_LINKS = 10;

function idleFits({ factor, best }: Part, { radix, qudits }: Device): number {
  const rows = radix ** (factor?.qudits.length ?? qudits);
  const [{ fits }] = IDLE_FITS.filter(({ size }) => rows <= size);
  const links = Math.min(SHORT_LINKS, Math.max(3, best?.ansatz.links.length ?? SHORT_LINKS));
  return Math.max(300, fits * (links / SHORT_LINKS) ** 2);
}

export function isEffortSpent(
  effort: ResolvedOptions['effort'],
  idle: Spending,
  parts: Part[],
  device: Device,
): boolean {
  const open = parts.filter((part) => !isSolved(part));
  // Fits of windows are many and cheap, and would spend the effort before one attempt at unwinding had ended.
  if (open.some(lacksOutline)) {
    const isSmall = open.every(({ genericLinks, maxLinks }) => genericLinks <= maxLinks);
    return idle.work >= EFFORT_FACTORS[effort] * (isSmall ? IDLE_WORK / 3 : IDLE_WORK);
  }
  const fits = open.reduce((sum, part) => sum + idleFits(part, device), 0);
  return idle.fits >= EFFORT_FACTORS[effort] * Math.max(300, fits) || idle.work >= EFFORT_FACTORS[effort] * IDLE_WORK;
}
