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

/** With no routing to do, only the first three differ. */
const RECIPES: Recipe[] = [
  { isLiteral: false, anneals: true, walksFirst: true },
  { isLiteral: true, anneals: false, walksFirst: false },
  { isLiteral: true, anneals: true, walksFirst: true },
  { isLiteral: false, anneals: false, walksFirst: true },
  { isLiteral: false, anneals: true, walksFirst: false },
];

const FAVOURED_SHARE = 0.5;

/** Each recipe is tried once. After that, the one whose last line came furthest is favoured. */
export function chooseRecipe(reached: readonly number[], context: WideContext, random: Random): number {
  if (reached.length < (isPlain(context) ? 3 : RECIPES.length)) return reached.length;
  const bar = random() < FAVOURED_SHARE ? Math.min(...reached) : Number.POSITIVE_INFINITY;
  const choices = [...reached.keys()].filter((recipe) => reached[recipe] <= bar);
  return choices[randomIndex(random, choices.length)];
}

/** The steps of the line with this index. Later lines spend more on each. */
export function challengeSteps(recipe: number, index: number, context: WideContext): Step[] {
  const { isLiteral, anneals, walksFirst } = RECIPES[recipe];
  // With fewer recipes to try, each can have more at once.
  const scale = FIRST_SCALE * (isPlain(context) ? 2 : 1) * 1.5 ** Math.min(index, 3) * 1.15 ** Math.max(0, index - 3);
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
