// A line of attack on a wide circuit: a list of steps, and the circuit that has come so far along it.
import { QUATERNIONS } from '../../../ansatz/locals.js';
import { gateCount, type Netlist, netlistWeight } from '../../../ansatz/netlist.js';
import { cutStretches, joinStretches, type Partition } from '../../../ansatz/stretches.js';
import type { Random } from '../../../base/random.js';
import { T } from '../../../base/tune.js';
import type { Placement } from '../../../routing/route-netlist.js';
import { exactTolerance } from '../../rewrite/walk.js';
import type { WideContext } from '../../stage/wide-context.js';
import type { Assignment, Level, WideOutcome } from './tasks.js';

/** A step goes over the circuit again and again, until it has spent `effort` modelled microseconds for each gate. */
export type Step =
  | { kind: 'first' | 'lower' }
  | { kind: 'route'; effort: number }
  | { kind: 'pairs'; level: Level }
  | { kind: 'parity'; effort: number; heat: number }
  | { kind: 'walk'; effort: number };

export interface Line {
  /** The first is in progress. */
  steps: Step[];
  level: Level;
  /** Absent until the first step has made one. */
  partition?: Partition;
  placement?: Placement;
  /** The stretches that the present pass has done. */
  cursor: number;
  gates: number;
  weight: number;
  /** A bound on √δ. */
  error: number;
  /** The √δ that a window may add for each unit of weight that it saves. It rises, so that the cheapest gates go first. */
  price: number;
  /** In modelled microseconds: on the present step; since the line last got lighter; and in all. */
  spent: number;
  idle: number;
  work: number;
}

/** The gates in a stretch: at most, and for a walk at least. */
const PARITY_GATES = 1500;
const WALK_GATES = { most: 600, least: 60 };

/** Shares of √threshold that are held back: for writing the result down, and for the moves that save nothing. */
const FOR_WRITING = 0.02;
const FOR_WALKING = 0.02;
/** After a pass that gained, and after one that did not. */
const PRICE_RISE = 1.5;
const IDLE_PRICE_RISE = 3;

export function newLine(steps: Step[]): Line {
  const weight = Number.POSITIVE_INFINITY;
  return { steps, level: 'logical', cursor: 0, gates: 0, weight, error: 0, price: 0, spent: 0, idle: 0, work: 0 };
}

/** The √δ that the line may still add. */
export function errorLeft({ error }: Line, { job }: WideContext): number {
  return (1 - FOR_WRITING) * Math.sqrt(job.options.threshold) - error;
}

function spendable(line: Line, context: WideContext): number {
  return Math.max(0, errorLeft(line, context) - FOR_WALKING * Math.sqrt(context.job.options.threshold));
}

function stretchCount({ steps: [step], gates }: Line, tasks: number): number {
  if (step?.kind === 'route') return 1;
  if (step?.kind === 'parity') return Math.ceil(gates / PARITY_GATES);
  if (gates > tasks * WALK_GATES.most) return tasks * Math.ceil(gates / (tasks * WALK_GATES.most));
  return Math.max(1, Math.min(tasks, Math.floor(gates / T.LEAST)));
}

/** Starts a pass over `netlist`, which `tasks` tasks at a time will work on. */
export function startPass(line: Line, netlist: Netlist, tasks: number, context: WideContext, random: Random): void {
  line.gates = gateCount(netlist);
  line.weight = netlistWeight(netlist, context.cores);
  line.error = netlist.error;
  line.cursor = 0;
  line.partition = cutStretches(netlist, QUATERNIONS, stretchCount(line, tasks), random);
}

export function netlistOf({ partition }: Line): Netlist {
  return joinStretches(partition as Partition, QUATERNIONS);
}

/** Up to `tasks` assignments. Where there are fewer stretches, several tasks try one, and the best wins. */
export function assign(
  line: Line,
  tasks: number,
  budget: number,
  context: WideContext,
): (Assignment & { budget: number })[] {
  const {
    steps: [step],
    partition,
    cursor,
    level,
    gates,
  } = line;
  if (!('effort' in step) && step.kind !== 'pairs') return [{ kind: step.kind, budget }];
  const stretches = partition?.stretches.slice(cursor, cursor + tasks) ?? [];
  if (step.kind === 'pairs') return stretches.map((stretch) => ({ ...step, stretch, budget }));
  if (step.kind === 'route') {
    const netlist = netlistOf(line);
    return Array.from({ length: tasks }, () => ({
      kind: 'route',
      netlist,
      budget: Math.min(T.MAXTASK, Math.max(budget, (step.effort * gates) / tasks)),
    }));
  }
  return Array.from({ length: tasks }, (_, i) => {
    const stretch = stretches[i % stretches.length];
    const length = gateCount(stretch.netlist);
    if (step.kind === 'parity') {
      return { kind: 'parity', level, stretch, heat: step.heat, budget: Math.min(T.MAXTASK, step.effort * length) };
    }
    const order = {
      free: exactTolerance(context.job.options.threshold),
      price: line.price,
      spendable: spendable(line, context),
      allowance: errorLeft(line, context),
      kicks: line.idle > T.STALL * gates,
    };
    return { kind: 'walk', level, stretch, order, budget: Math.max(budget, T.VISIT * length) };
  });
}

function lightest(outcomes: readonly WideOutcome[], { cores }: WideContext): WideOutcome | undefined {
  const weights = outcomes.map(({ netlist }) => (netlist ? netlistWeight(netlist, cores) : Number.POSITIVE_INFINITY));
  const best = outcomes[weights.indexOf(Math.min(...weights))];
  return best.netlist && best;
}

/** Puts rewritten stretches in place, but for those that the threshold cannot afford. True if the pass is over. */
function replaceStretches(
  line: Line,
  { stretches }: Partition,
  outcomes: readonly WideOutcome[],
  context: WideContext,
): boolean {
  const count = Math.min(outcomes.length, stretches.length - line.cursor);
  for (let i = 0; i < count; i++) {
    const stretch = stretches[line.cursor++];
    const netlist = lightest(
      outcomes.filter((_, task) => task % count === i),
      context,
    )?.netlist as Netlist;
    const added = netlist.error - stretch.netlist.error;
    if (added > errorLeft(line, context) && line.steps[0].kind !== 'pairs') continue;
    const change = netlistWeight(netlist, context.cores) - netlistWeight(stretch.netlist, context.cores);
    line.weight = Number((line.weight + change).toPrecision(9));
    line.error += added;
    stretch.netlist = netlist;
  }
  return line.cursor === stretches.length;
}

/** Takes in the outcomes of the line's assignments. It has no steps left once it has ended, or failed. */
export function advance(
  line: Line,
  outcomes: readonly WideOutcome[],
  tasks: number,
  context: WideContext,
  random: Random,
): void {
  const {
    steps: [step],
    partition,
    weight,
  } = line;
  const work = outcomes.reduce((sum, outcome) => sum + outcome.work, 0);
  line.spent += work;
  line.idle += work;
  line.work += work;
  let netlist: Netlist | undefined;
  if (partition && step.kind !== 'route') {
    const isOver = replaceStretches(line, partition, outcomes, context);
    if (line.weight < weight) line.idle = 0;
    if (!isOver) return;
    netlist = netlistOf(line);
  } else {
    const best = lightest(outcomes, context);
    netlist = best?.netlist;
    line.placement = best?.placement;
    line.level = step.kind === 'first' ? 'native' : step.kind === 'route' ? 'routed' : 'logical';
    line.idle = 0;
  }
  if (!netlist) {
    Object.assign(line, newLine([]), { partition: undefined });
    return;
  }
  if (step.kind === 'pairs') line.level = step.level;
  if (step.kind === 'walk') {
    const most = spendable(line, context);
    line.price = Math.min(
      most,
      Math.max((line.idle > 0 ? IDLE_PRICE_RISE : PRICE_RISE) * line.price, most / (4 * line.gates)),
    );
  }
  const repeats = (step.kind === 'walk' || step.kind === 'parity') && line.spent < step.effort * line.gates;
  if (!repeats) {
    line.steps.shift();
    line.spent = 0;
  }
  startPass(line, netlist, tasks, context, random);
}
