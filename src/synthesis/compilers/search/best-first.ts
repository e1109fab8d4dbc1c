import { type Ansatz, slotCount, weightOf } from '../../../ansatz/ansatz.js';
import { slotBefore, withLink } from '../../../ansatz/edit-links.js';
import { deriveSeed } from '../../../base/random.js';
import type { Context } from '../../stage/stage.js';
import { continuation, isFittable, type Trial, type TrialFit } from '../../stage/trial.js';
import { emptyFrontier, type Frontier, popNode, pushNode, type SearchNode } from './frontier.js';
import { heuristicOf } from './heuristic.js';
import { emptySeen, isFourthInARow, markSeen } from './successors.js';

export interface Scored {
  ansatz: Ansatz;
  weight: number;
  distance: number;
}

/** A best-first search that grows one root structure link by link. */
export interface Tree {
  frontier: Frontier;
  seen: Uint32Array;
  /** The fits of the next batch. */
  trials: Trial[];
  /** How many of the root's links stay behind the new ones. */
  tail: number;
  starts: number;
  seed: number;
  /** Trials planned so far. */
  planned: number;
  /** Whether `weight_limit` has ruled a structure out. */
  limited: boolean;
}

/** Converged beats unconverged; of converged circuits the lighter wins, of others the closer. */
export function isBetter(a: Omit<Scored, 'ansatz'>, b: Omit<Scored, 'ansatz'> | undefined, threshold: number): boolean {
  if (!b) return true;
  if (b.distance < threshold) return a.distance < threshold && a.weight < b.weight;
  // A longer circuit often does exactly what a shorter one did, and must not win by rounding.
  return a.distance < threshold || a.distance < b.distance * (a.weight > b.weight ? 0.999 : 1);
}

export function emptyTree({ device }: Context, settings: Pick<Tree, 'tail' | 'starts' | 'seed'>): Tree {
  return { ...settings, frontier: emptyFrontier(), seen: emptySeen(device), trials: [], planned: 0, limited: false };
}

export function planTrial(tree: Tree, ansatz: Ansatz, shuffled: number[]): void {
  const seed = deriveSeed(tree.seed, tree.planned++);
  tree.trials.push({ ansatz, shuffled, aim: 'minimise', starts: tree.starts, seed, spent: 0 });
}

export function enqueue(tree: Tree, { ansatz, weight, distance }: Scored, context: Context): void {
  const priority = heuristicOf(context)({ distance, weight });
  pushNode(tree.frontier, { links: ansatz.links, locals: Float32Array.from(ansatz.locals), priority });
}

/** Queues the batch's fits and returns them scored. One that was cut short is planned again instead of queued. */
export function absorbFits(tree: Tree, fits: TrialFit[], context: Context): Scored[] {
  const trials = tree.trials;
  tree.trials = [];
  return fits.map((fit, i) => {
    const { ansatz } = fit;
    const distance = Number.isNaN(fit.distance) ? Infinity : fit.distance;
    const scored = { ansatz, weight: weightOf(context.device, ansatz.links), distance };
    const next = continuation(trials[i], fit, context);
    if (next) tree.trials.push(next);
    else enqueue(tree, scored, context);
    return scored;
  });
}

/** Plans the node's children that are lighter than `below`, and tells whether there were any. */
function expand(tree: Tree, node: SearchNode, below: number, context: Context): boolean {
  const { device, job } = context;
  const position = node.links.length - tree.tail;
  const before = tree.planned;
  device.links.forEach(({ a, b }, link) => {
    const links = node.links.toSpliced(position, 0, link);
    const weight = weightOf(device, links);
    if (weight >= below || isFourthInARow(device, links, position) || !isFittable(device, links)) return;
    if (weight > (job.options.weight_limit ?? Infinity)) tree.limited = true;
    else if (markSeen(tree.seen, device, links)) {
      const first = slotCount(device, position);
      const around = [first, first + 1, slotBefore(device, links, position, a), slotBefore(device, links, position, b)];
      planTrial(tree, withLink(device, node, position, link), around);
    }
  });
  return tree.planned > before;
}

/**
 * Expands the best `beams` nodes that have children lighter than `below`, but none whose priority has reached `cutoff`.
 * No trial is planned once the search is over, nor while some have starts left, or batches would grow without bound.
 */
export function planBatch(tree: Tree, context: Context, limits: { below?: number; cutoff?: number } = {}): void {
  const { below = Infinity, cutoff } = limits;
  if (tree.trials.some((trial) => trial.incumbent)) return;
  for (let expanded = 0; expanded < context.job.options.beams; ) {
    const node = popNode(tree.frontier);
    if (!node || (cutoff !== undefined && node.priority >= cutoff)) return;
    if (expand(tree, node, below, context)) expanded++;
  }
}
