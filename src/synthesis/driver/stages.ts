import type { CompilerName } from '../../job/compilers.js';
import type { Extensions } from '../../job/extensions.js';
import { autoCompiler } from '../compilers/auto/auto.js';
import { fitCompiler } from '../compilers/fit.js';
import { leapCompiler } from '../compilers/search/leap.js';
import { searchCompiler } from '../compilers/search/search.js';
import { plugInStage } from '../post/plug-in.js';
import { POST_PROCESSORS } from '../post/registry.js';
import type { AnyStage } from '../stage/stage.js';

const COMPILER_STAGES: Record<CompilerName, AnyStage> = {
  auto: autoCompiler,
  search: searchCompiler,
  leap: leapCompiler,
  fit: fitCompiler,
};

const STAGES = new Map([...Object.entries(COMPILER_STAGES), ...POST_PROCESSORS]);

/** A compiler, or a built-in or plug-in post-processor. */
export function findStage(name: string, extensions: Extensions): AnyStage {
  const builtIn = STAGES.get(name);
  if (builtIn) return builtIn;
  const plugged = extensions.postProcessors.get(name);
  if (!plugged) throw new Error(`There is no compiler or post-processor named ${JSON.stringify(name)}.`);
  return plugInStage(name, plugged);
}
