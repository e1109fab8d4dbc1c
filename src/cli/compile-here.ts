import { compile } from '../library/compile.js';
import { assembleWith } from '../library/output.js';
import { loadPlugins } from '../plugins/load.js';
import { readSettings } from '../settings/settings.js';
import { checkLanguage } from '../writers/assemble.js';
import type { Backend } from './backend.js';

export const compileHere: Backend = async ({ name, target, options }, flags, reporter, signal) => {
  const plugins = [...new Set([...readSettings({ PLUGINS: process.env.PLUGINS }).plugins, ...(flags.plugin ?? [])])];
  const extensions = await loadPlugins(plugins);
  if (flags.language !== undefined) checkLanguage(flags.language, extensions);
  const isVerbose = options.verbosity === 2 && !flags.quiet;
  try {
    // The progress lines already say what verbosity 1 would.
    const result = await compile(target, options, {
      signal,
      plugins,
      checkpoint: flags.checkpoint,
      onProgress: (progress) => reporter.progress(progress),
      logger: { log: (line) => (isVerbose || line.startsWith('Warning: ')) && reporter.line(line) },
    });
    return { result, assembly: async () => assembleWith(result, flags.language, name, extensions) };
  } catch (error) {
    if (signal.aborted && error === signal.reason) return undefined;
    throw error;
  }
};
