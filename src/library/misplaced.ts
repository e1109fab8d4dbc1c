import { refuseArgument } from '../base/arguments.js';
import { mainName } from '../job/options/layers.js';
import { OPTION_TABLE } from '../job/options/table.js';

/** These say how the work is done or reported, and not what is asked for. */
const INCIDENTAL = ['threads', 'workers', 'verbosity'];

const namesIn = (layer: unknown): string[] =>
  Object.entries(layer ?? {}).flatMap(([key, value]) => (value === undefined ? [] : [mainName(key)]));

/**
 * Refuses an option of the compiler that stands among `settings`, where it has no effect, and in none of the `layers`
 * of options. One that stands in both comes from a larger object that serves for both.
 */
export function refuseMisplacedOptions(name: string, settings: unknown, layers: readonly unknown[]): void {
  const placed = [...INCIDENTAL, ...layers.flatMap(namesIn)];
  const lost = namesIn(settings).find((key) => Object.hasOwn(OPTION_TABLE, key) && !placed.includes(key));
  if (lost) refuseArgument(`The last argument of ${name} has no setting "${lost}". Give it among the options.`);
}
