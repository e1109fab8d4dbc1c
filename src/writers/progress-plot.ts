import type { ResolvedOptions } from '../job/job.js';
import type { CompilationResult, Improvement, StopReason } from '../job/result.js';
import { DEFAULT_COMPARISON } from '../objectives/comparisons.js';
import {
  BLUE,
  coordinate,
  INK,
  line,
  MUTED,
  shortened,
  superscript,
  svgDocument,
  tag,
  text,
  textWidth,
  VERMILION,
} from './svg.js';

const WIDTH = 720;
const LEFT = 84;
/** The last values stand to the right of the panels, where no line can cross them. */
const RIGHT = WIDTH - 84;
const PANEL_HEIGHT = 150;
const PANEL_GAP = 22;
const GRID = '#e3e6ea';
/** Distances below this are rounding, and are drawn on it. */
const LEAST_DISTANCE = 1e-16;
const LEAST_SECONDS = 1e-4;
const MAX_POINTS = 1000;
const MAX_MARKERS = 120;

const DASHED = { stroke: MUTED, 'stroke-dasharray': '5 4' };

const ENDINGS: Record<StopReason, string> = {
  solved: 'Solved',
  timeout: 'Timed out',
  cancelled: 'Cancelled',
  stalled: 'Stalled',
  weight_limit: 'Reached the weight limit',
};

/** How a run ended, and under which options. A result of the library is one. */
export interface Outcome extends Pick<CompilationResult, 'stop_reason' | 'distance'> {
  options: Pick<ResolvedOptions, 'threshold' | 'eval_func' | 'objective'>;
}

interface Axis {
  /** From 0 at the first tick to 1 at the last. */
  share(value: number): number;
  ticks: { value: number; label: string }[];
}

/** With commas between thousands, whatever the machine's locale. */
function shownNumber(value: number, digits: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

function range(first: number, last: number, step: number): number[] {
  return Array.from({ length: Math.round((last - first) / step) + 1 }, (_, i) => first + i * step);
}

/** From zero to past `most`, in steps of 1, 2 or 5 times a power of ten. */
function linearAxis(most: number, leastStep: number): Axis {
  const rough = Math.max(most / 5, leastStep);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const end = step * (Math.floor(most / step) + 1);
  const ticks = range(0, end, step).map((value) => ({ value, label: shownNumber(value, 6) }));
  return { share: (value) => value / end, ticks };
}

function logAxis(least: number, most: number, maxTicks: number, label: (exponent: number) => string): Axis {
  const last = Math.ceil(Math.log10(most));
  const decades = Math.max(1, last - Math.floor(Math.log10(least)));
  const step = Math.ceil(decades / maxTicks);
  const first = last - step * Math.ceil(decades / step);
  return {
    share: (value) => (Math.log10(Math.max(value, 10 ** first)) - first) / (last - first),
    ticks: range(first, last, step).map((exponent) => ({ value: 10 ** exponent, label: label(exponent) })),
  };
}

function distanceAxis(distances: readonly number[]): Axis {
  const least = Math.max(LEAST_DISTANCE, Math.min(0.1, ...distances));
  return logAxis(least, Math.max(1, ...distances), 4, (power) => (power ? `10${superscript(power)}` : '1'));
}

/** Most gains come in the first moments, so time is logarithmic whenever it spans more than a factor of ten. */
function timeAxis(first: number, end: number): Axis {
  const least = Math.max(first, LEAST_SECONDS);
  if (end <= 10 * least) return linearAxis(end, LEAST_SECONDS);
  return logAxis(least, end, 9, (exponent) => shownNumber(10 ** exponent, 1));
}

interface Panel {
  top: number;
  title: string;
  colour: string;
  axis: Axis;
  /** Seconds and value. */
  points: [number, number][];
  last: string;
  /** A value to draw across the panel. */
  level?: { value: number; label: string };
}

/** A step plot: each value holds until the next, and the last until `end`. */
function drawPanel({ top, title, colour, axis, points, last, level }: Panel, time: Axis, end: number): string[] {
  const bottom = top + PANEL_HEIGHT;
  const middle = top + PANEL_HEIGHT / 2;
  const x = (seconds: number): number => coordinate(LEFT + time.share(seconds) * (RIGHT - LEFT));
  const y = (value: number): number => coordinate(bottom - axis.share(value) * PANEL_HEIGHT);
  const parts = [
    ...time.ticks.map(({ value }) => line(x(value), top, x(value), bottom, { stroke: GRID })),
    ...axis.ticks.flatMap(({ value, label }) => {
      const height = y(value);
      return [
        line(LEFT, height, RIGHT, height, { stroke: GRID }),
        text(LEFT - 7, height, 11, label, { 'text-anchor': 'end' }),
      ];
    }),
    tag('path', { d: `M${LEFT} ${top}V${bottom}H${RIGHT}`, fill: 'none', stroke: INK }),
    text(14, middle, 12, title, { transform: `rotate(-90 14 ${middle})` }),
  ];
  if (level) {
    const height = y(level.value);
    parts.push(
      line(LEFT, height, RIGHT, height, DASHED),
      text(LEFT + 5, height + (height < top + 20 ? 9 : -9), 11, level.label, { 'text-anchor': 'start', fill: MUTED }),
    );
  }
  if (points.length === 0) return [...parts, text((LEFT + RIGHT) / 2, middle, 12, 'No circuit yet', { fill: MUTED })];
  const steps = points.map(([seconds, value], i) =>
    i === 0 ? `M${x(seconds)} ${y(value)}` : `H${x(seconds)}V${y(value)}`,
  );
  const marked = points.length <= MAX_MARKERS ? points : points.slice(-1);
  const final = y(points[points.length - 1][1]);
  return [
    ...parts,
    line(x(end), top, x(end), bottom, DASHED),
    tag('path', { d: `${steps.join('')}H${x(end)}`, fill: 'none', stroke: colour, 'stroke-width': 1.8 }),
    ...marked.map(([seconds, value]) => tag('circle', { cx: x(seconds), cy: y(value), r: 2.8, fill: colour })),
    text(RIGHT + 7, final, 11, last, { 'text-anchor': 'start', fill: colour, 'font-weight': 'bold' }),
  ];
}

function shownDistance(distance: number): string {
  if (distance < LEAST_DISTANCE) return `< 10${superscript(Math.log10(LEAST_DISTANCE))}`;
  if (distance >= 0.01) return distance.toPrecision(2);
  const [digits, exponent] = distance.toExponential(1).split('e');
  return `${digits} × 10${superscript(Number(exponent))}`;
}

/** Evenly spaced ones when they are too many, the first and the last among them. */
function thinned<T>(items: readonly T[]): readonly T[] {
  if (items.length <= MAX_POINTS) return items;
  return Array.from({ length: MAX_POINTS }, (_, i) => items[Math.round((i * (items.length - 1)) / (MAX_POINTS - 1))]);
}

function shownThreshold(threshold: number): string {
  const [digits, exponent] = threshold.toExponential(1).split('e');
  const power = `10${superscript(Number(exponent))}`;
  return threshold >= 0.01 ? shownNumber(threshold, 2) : digits === '1.0' ? power : `${digits} × ${power}`;
}

/** Words over the line at which the run ended. */
function endLabel(outcome: Outcome | undefined, seconds: number, x: number, y: number): string {
  const verb = !outcome ? 'Ended' : outcome.stop_reason ? ENDINGS[outcome.stop_reason] : 'Best so far';
  const words = `${verb} at ${shownNumber(seconds, seconds < 1000 ? 3 : 5)} s`;
  return text(Math.max(x, LEFT + textWidth(words, 11) / 2), y, 11, words, { fill: MUTED });
}

/** The final check polishes the last circuit. Its `distance` is δ, so it belongs here only if the search's is δ too. */
function polishing(best: Improvement | undefined, seconds: number, outcome: Outcome | undefined): Improvement[] {
  const isDelta = outcome?.options.eval_func.name === DEFAULT_COMPARISON && !outcome.options.objective;
  if (!best || !isDelta || shownDistance(outcome.distance) === shownDistance(best.distance)) return [];
  return [{ ...best, distance: outcome.distance, seconds }];
}

/** The weight and distance of the best circuit over `seconds` of work. `outcome` adds the threshold, and why it ended. */
export function progressSvg(
  improvements: readonly Improvement[],
  seconds: number,
  name?: string,
  outcome?: Outcome,
): string {
  const shown = thinned(
    improvements.filter((point) => [point.weight, point.distance, point.seconds].every(Number.isFinite)),
  );
  const end = Math.max(Number.isFinite(seconds) ? seconds : 0, ...shown.map((point) => point.seconds));
  const time = timeAxis(shown[0]?.seconds ?? (end || 1), end || 1);
  const best = shown.at(-1);
  const checked = [...shown, ...polishing(best, end, outcome)];
  const threshold = outcome?.options.threshold;
  const title = name ? shortened(name, 60) : undefined;
  const top = title ? 58 : 30;
  const weights: Panel = {
    top,
    title: 'Weight',
    colour: BLUE,
    axis: linearAxis(Math.max(0, ...shown.map((point) => point.weight)), 1),
    points: shown.map((point) => [point.seconds, point.weight]),
    last: shownNumber(best?.weight ?? 0, 7),
  };
  const distances: Panel = {
    top: top + PANEL_HEIGHT + PANEL_GAP,
    title: 'Distance',
    colour: VERMILION,
    axis: distanceAxis([...checked.map((point) => point.distance), (threshold ?? 1) / 10]),
    points: checked.map((point) => [point.seconds, point.distance]),
    last: shownDistance(checked.at(-1)?.distance ?? 1),
    level: threshold === undefined ? undefined : { value: threshold, label: `Threshold ${shownThreshold(threshold)}` },
  };
  const bottom = distances.top + PANEL_HEIGHT;
  return svgDocument(
    Math.max(WIDTH, LEFT + textWidth(title ?? '', 16)),
    bottom + 50,
    title ?? 'Progress of a compilation',
    [
      ...(title ? [text(LEFT, 22, 15, title, { 'text-anchor': 'start', 'font-weight': 'bold' })] : []),
      ...(best ? [endLabel(outcome, end, LEFT + time.share(end) * (RIGHT - LEFT), top - 11)] : []),
      ...drawPanel(weights, time, end),
      ...drawPanel(distances, time, end),
      ...time.ticks.map(({ value, label }) => text(LEFT + time.share(value) * (RIGHT - LEFT), bottom + 13, 11, label)),
      text((LEFT + RIGHT) / 2, bottom + 34, 12, 'Seconds of work'),
    ],
  );
}
