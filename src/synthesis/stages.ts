import { autoCompiler } from './auto/auto.js';
import type { AnyStage } from './compiler.js';
import type { Extensions } from './extensions.js';
import { fitCompiler } from './fit-compiler.js';
import { plugInStage } from './post/plug-in.js';
import { POST_PROCESSORS } from './post/registry.js';
import { leapCompiler } from './search/leap.js';
import { searchCompiler } from './search/search.js';

const COMPILERS: ReadonlyMap<string, AnyStage> = new Map<string, AnyStage>([
  ['auto', autoCompiler],
  ['search', searchCompiler],
  ['leap', leapCompiler],
  ['fit', fitCompiler],
]);

/** A compiler, or a built-in or plug-in post-processor. */
export function findStage(name: string, extensions: Extensions): AnyStage {
  const builtIn = COMPILERS.get(name) ?? POST_PROCESSORS.get(name);
  if (builtIn) return builtIn;
  const plugged = extensions.postProcessors.get(name);
  if (!plugged) throw new Error(`There is no compiler or post-processor named ${JSON.stringify(name)}.`);
  return plugInStage(name, plugged);
}
