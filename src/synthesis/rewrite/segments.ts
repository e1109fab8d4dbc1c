// Circuits too long to fit whole: each task takes a stretch, and resynthesises its windows exactly.

import { type Ansatz, type Device, weightOf } from '../../ansatz/ansatz.js';
import { mergePairs } from '../../exact/exact-ansatz.js';
import { brickwork } from './brickwork.js';
import { hasNeedlessRun } from './edits.js';
import { genericLinks, type LocalSearch, type Rated } from './local-search.js';
import { narrowWidth, shrink, windowSearch } from './shrink.js';
import { cutWindow, fillWindow, spliceIn, stretchOf } from './window.js';

const SEGMENT_LINKS = 96;
const WINDOW_LINKS = 32;
/** A window's δ must be this much below the goal, since thousands of them add up. */
const WINDOW_SHARE = 1e-8;

export interface Segment {
  position: number;
  ansatz: Ansatz;
}

/** Up to `count` stretches that do not overlap, from link `cursor` on and around the end. */
export function cutSegments(device: Device, ansatz: Ansatz, cursor: number, count: number): Segment[] {
  const { length } = ansatz.links;
  const span = Math.min(SEGMENT_LINKS, Math.ceil(length / count));
  const segments: Segment[] = [];
  for (let taken = 0; taken < length && segments.length < count; ) {
    const position = (cursor + taken) % length;
    const links = Math.min(span, length - position, length - taken);
    segments.push({ position, ansatz: stretchOf(device, ansatz, position, links) });
    taken += links;
  }
  return segments.sort((a, b) => a.position - b.position);
}

/**
 * The circuit with each stretch replaced by its rewriting, which is rated by the δ that it adds. It goes from first to
 * last, because a rewriting's first gates merge into the stretch before it.
 */
export function stitch(device: Device, whole: Rated, segments: Segment[], rewritings: Rated[]): Rated {
  let { ansatz, distance } = whole;
  segments.forEach(({ position, ansatz: old }, i) => {
    const shift = ansatz.links.length - whole.ansatz.links.length;
    const spliced = spliceIn(device, ansatz, position + shift, old.links.length, rewritings[i].ansatz);
    if (hasNeedlessRun(device, spliced.links)) return;
    ansatz = spliced;
    distance += rewritings[i].distance;
  });
  return { ansatz, weight: weightOf(device, ansatz.links), distance };
}

function rewriteWindow(search: LocalSearch, ansatz: Ansatz): { ansatz: Ansatz; distance: number } | undefined {
  const window = cutWindow(search, ansatz, search.below(ansatz.links.length), narrowWidth(search.device), WINDOW_LINKS);
  const { length } = window.inside.links;
  search.meter.work += 5;
  if (length < 2) return undefined;
  const goal = Math.min(1e-10, search.subproblem.goal);
  const inner = windowSearch(search, window, goal);
  const start = { ansatz: window.inside, weight: weightOf(inner.device, window.inside.links), distance: 0 };
  let current: Rated = start;
  const enough = genericLinks(inner.device, inner.device.radix ** (2 * inner.device.qudits) - 1);
  if (length > enough) {
    const bricks = brickwork(inner, enough);
    if (inner.converged(bricks) && bricks.weight < start.weight) current = bricks;
  }
  for (let idle = 0; idle < Math.min(8, 2 * current.ansatz.links.length) && !search.meter.stopped(); idle++) {
    const next = shrink(inner, current, 0.5);
    if (next && next.weight < current.weight) idle = -1;
    current = next ?? current;
  }
  if (current === start) return undefined;
  const tolerance = Math.max(1e-26, goal * WINDOW_SHARE);
  const exact = inner.fit(current.ansatz, 'polish', 20, tolerance / 100);
  if (exact.distance >= tolerance) return undefined;
  return { ansatz: fillWindow(search.device, ansatz, window, exact.ansatz), distance: exact.distance };
}

export function rewriteSegment(search: LocalSearch, segment: Ansatz): Rated {
  const { device } = search;
  let [ansatz, distance] = [segment, 0];
  while (!search.exhausted && ansatz.links.length > 0) {
    const rewritten = rewriteWindow(search, ansatz);
    ansatz = rewritten?.ansatz ?? ansatz;
    distance += rewritten?.distance ?? 0;
  }
  if (hasNeedlessRun(device, ansatz.links)) ansatz = mergePairs(device, ansatz);
  // A stretch with no gain still counts as tried.
  search.meter.fits = Math.max(1, search.meter.fits);
  return { ansatz, weight: weightOf(device, ansatz.links), distance };
}
