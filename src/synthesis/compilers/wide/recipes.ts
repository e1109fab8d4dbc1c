// The steps that a line takes. No one order wins on every circuit, so the lines differ.
import { type Random, randomIndex } from '../../../base/random.js';
import type { WideContext } from '../../stage/wide-context.js';
import type { Step } from './line.js';

/** What a line does before the circuit is put on the device. */
interface Recipe {
  /** It starts from the program gate for gate, where otherwise all that cancels at once is gone. */
  isLiteral: boolean;
  anneals: boolean;
  walksFirst: boolean;
}

export const ENDLESS: Step = { kind: 'walk', patience: Number.POSITIVE_INFINITY };

/** It goes on while it gains faster than a walk would. */
const QUICK_ANNEALING: Step = { kind: 'parity', cycle: 300, patience: 0, leastRate: 20 };

/** The unit of the first challenger's steps, in modelled microseconds for each gate. */
const FIRST_SCALE = 400;

/** Whether any circuit of CZs is one that the device can run. */
export function isPlain({ edges, kinds }: WideContext): boolean {
  return !edges && kinds.length === 1 && kinds[0] === 0;
}

/** The first line has an answer at once, and then does what gains most quickly. */
export function openingSteps(context: WideContext): Step[] {
  const anneal: Step[] = isPlain(context) ? [QUICK_ANNEALING] : [];
  return [{ kind: 'first' }, ...anneal, { kind: 'pairs', level: 'native' }, ENDLESS];
}

/** With no routing to do, only the first two differ. */
const RECIPES: Recipe[] = [
  { isLiteral: false, anneals: true, walksFirst: true },
  { isLiteral: true, anneals: false, walksFirst: false },
  { isLiteral: false, anneals: false, walksFirst: true },
  { isLiteral: false, anneals: true, walksFirst: false },
  { isLiteral: true, anneals: false, walksFirst: true },
];

const FAVOURED_SHARE = 0.6;

/** Each recipe is tried once. After that, the one whose last line came furthest is favoured. */
export function chooseRecipe(reached: readonly number[], context: WideContext, random: Random): number {
  if (reached.length < (isPlain(context) ? 2 : RECIPES.length)) return reached.length;
  return random() < FAVOURED_SHARE ? reached.indexOf(Math.min(...reached)) : randomIndex(random, reached.length);
}

/** The steps of the line with this index. Later lines spend more on each. */
export function challengeSteps(recipe: number, index: number, context: WideContext): Step[] {
  const { isLiteral, anneals, walksFirst } = RECIPES[recipe];
  // With fewer recipes to try, each can have more at once.
  const scale = FIRST_SCALE * 1.5 ** (isPlain(context) ? index + 2 : index);
  // Callers see nothing of a line until it is on the device, so the steps before that have an end.
  const effort = isPlain(context) ? undefined : 10 * scale;
  const steps: Step[] = [{ kind: 'lower', isLiteral }];
  if (anneals) steps.push({ kind: 'parity', cycle: scale, patience: 3 * scale, effort: effort && effort / 4 });
  if (context.edges) {
    if (walksFirst) steps.push({ kind: 'pairs', level: 'logical' }, { kind: 'walk', patience: 2 * scale, effort });
    steps.push({ kind: 'route', effort: 2 * scale });
  }
  if (walksFirst && context.kinds.some((kind) => kind > 0)) {
    steps.push(
      { kind: 'pairs', level: context.edges ? 'routed' : 'logical' },
      { kind: 'walk', patience: 2 * scale, effort },
    );
  }
  return [...steps, { kind: 'pairs', level: 'native' }, { kind: 'walk', patience: 5 * scale, effort: 10 * scale }];
}
