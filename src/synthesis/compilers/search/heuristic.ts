import type { Heuristic } from '../../../job/extensions.js';
import type { Context } from '../../stage/stage.js';

/** The job's order of nodes. A value that is not a number comes last. */
export function heuristicOf({ job, extensions }: Context): Heuristic {
  const { heuristic } = job.options;
  const rank: Heuristic | undefined =
    typeof heuristic === 'string'
      ? extensions.heuristics.get(heuristic)
      : ({ distance, weight }) => heuristic.distance * distance + heuristic.weight * weight;
  if (!rank) throw new Error(`No plug-in registers the heuristic ${JSON.stringify(heuristic)}.`);
  return (node) => {
    const value = rank(node);
    return typeof value === 'number' && !Number.isNaN(value) ? value : Infinity;
  };
}
