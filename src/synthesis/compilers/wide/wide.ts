// `auto` on a wide circuit. docs/wide-circuits.md describes it.
import { deriveSeed, type Random, seededRandom } from '../../../base/random.js';
import { T } from '../../../base/tune.js';
import type { StopReason } from '../../../job/result.js';
import type { Stage } from '../../stage/stage.js';
import type { WideCandidate, WideContext } from '../../stage/wide-context.js';
import { EFFORT_FACTORS } from '../auto/effort.js';
import { advance, assign, errorLeft, type Line, newLine, type Step } from './line.js';
import { runTask, type WideOutcome, type WideTask } from './tasks.js';

export interface WideState {
  round: number;
  fits: number;
  /** In modelled microseconds. */
  work: number;
  /** The first line leads: it has the lightest circuit that the device can run. The others try to beat it. */
  lines: Line[];
  challenges: number;
  /** The leader's weight and the work done when it last made a gain worth the name. */
  lastGain: { weight: number; work: number };
}

const ENDLESS: Step = { kind: 'walk', effort: Number.POSITIVE_INFINITY };

function isPlain({ edges, kinds }: WideContext): boolean {
  return !edges && kinds.length === 1 && kinds[0] === 0;
}

function challenge(state: WideState, context: WideContext, random: Random): Line {
  const { edges, kinds } = context;
  const scale = T.SCALE * 2 ** (state.challenges++ / T.DOUBLING);
  const steps: Step[] = [{ kind: 'lower' }];
  if (random() < 0.7) steps.push({ kind: 'parity', effort: scale, heat: T.HOT });
  steps.push({ kind: 'pairs', level: 'logical' });
  if (edges) {
    if (random() < 0.5) steps.push({ kind: 'walk', effort: scale });
    steps.push({ kind: 'route', effort: scale / 4 }, { kind: 'pairs', level: 'routed' });
  }
  if (kinds.some((kind) => kind > 0)) steps.push({ kind: 'walk', effort: scale });
  steps.push({ kind: 'pairs', level: 'native' }, { kind: 'walk', effort: 4 * scale });
  return newLine(steps);
}

function shares({ lines }: WideState, { job }: WideContext): number[] {
  const tasks = Math.max(2, job.options.beams);
  const each = Math.floor(tasks / lines.length);
  return lines.map((_, i) => (i === 0 ? tasks - each * (lines.length - 1) : each));
}

function batches(state: WideState, context: WideContext): WideTask[][] {
  const { seed, beams } = context.job.options;
  const budget = Math.min(T.TASK, Math.max(5000, state.work / (8 * beams)));
  return shares(state, context).map((tasks, index) =>
    assign(state.lines[index], tasks, budget, context).map((task, i) => ({
      ...task,
      seed: deriveSeed(seed, state.round, index, i),
    })),
  );
}

function absorb(state: WideState, outcomes: WideOutcome[], context: WideContext): void {
  const random = seededRandom(deriveSeed(context.job.options.seed, state.round));
  const tasks = shares(state, context);
  let at = 0;
  batches(state, context).forEach(({ length }, i) => {
    advance(state.lines[i], outcomes.slice(at, at + length), tasks[i], context, random);
    at += length;
  });
  for (const { fits, work } of outcomes) {
    state.fits += fits;
    state.work += work;
  }
  const { lines } = state;
  for (let i = 1; i < lines.length; i++) {
    if (lines[i].level !== 'native' || lines[i].weight >= lines[0].weight || errorLeft(lines[i], context) < 0) continue;
    lines[0] = { ...lines[i], steps: [ENDLESS] };
    lines[i].steps = [];
  }
  state.lines = lines.filter(
    ({ steps, gates, partition }, i) => i === 0 || (steps.length > 0 && (gates > 0 || !partition)),
  );
  if (lines[0].steps.length === 1 && state.lines.length < 2) state.lines.push(challenge(state, context, random));
  if (lines[0].weight < 0.995 * state.lastGain.weight) state.lastGain = { weight: lines[0].weight, work: state.work };
  state.round++;
}

function stopReason(state: WideState, best: WideCandidate, context: WideContext): StopReason | undefined {
  const { threshold, goal_weight, effort } = context.job.options;
  const [leader] = state.lines;
  if (best.distance >= threshold) return 'stalled';
  if (leader.weight === 0 || best.weight <= (goal_weight ?? 0)) return 'solved';
  const patience = EFFORT_FACTORS[effort] * T.PATIENCE * leader.gates;
  return state.work - state.lastGain.work >= patience ? 'solved' : undefined;
}

export const wideCompiler: Stage<WideState, WideTask, WideOutcome, WideContext, WideCandidate> = {
  start(context): WideState {
    const steps: Step[] = [{ kind: 'first' }, { kind: 'pairs', level: 'native' }, ENDLESS];
    if (isPlain(context)) steps.splice(1, 0, { kind: 'parity', effort: T.QUICK, heat: T.QHOT });
    const lastGain = { weight: Number.POSITIVE_INFINITY, work: 0 };
    return { round: 0, fits: 0, work: 0, lines: [newLine(steps)], challenges: 0, lastGain };
  },
  propose: (state, context) => batches(state, context).flat(),
  run: runTask,
  absorb(state, outcomes, context, log): WideState {
    absorb(state, outcomes, context);
    log(
      2,
      `Round ${state.round}: ${state.lines.map(({ weight, steps }) => `${weight} (${steps[0].kind})`).join(', ')}.`,
    );
    return state;
  },
  status(state, context): { best?: WideCandidate; fits: number; stop?: StopReason } {
    const {
      fits,
      work,
      lines: [{ partition, placement, weight, error }],
    } = state;
    if (!partition) return { fits };
    const best = {
      partition,
      placement,
      work,
      weight: weight + context.conditionalWeight,
      distance: Math.min(1, error ** 2),
    };
    return { best, fits, stop: stopReason(state, best, context) };
  },
};
