import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Extensions, NO_EXTENSIONS } from '../job/extensions.js';

/** A path from the working directory, a `file:` URL, or a package installed there or beside this one. */
function locate(module: string): string {
  if (module.startsWith('file:')) return module;
  try {
    return pathToFileURL(createRequire(resolve('index.js')).resolve(existsSync(module) ? resolve(module) : module))
      .href;
  } catch {
    return /^[./\\]/.test(module) ? pathToFileURL(module).href : module;
  }
}

/** Imports each module and registers the extensions of its default export, or else of its named exports. */
export async function loadPlugins(modules: readonly string[]): Promise<Extensions> {
  let extensions = NO_EXTENSIONS;
  for (const module of modules) {
    // Threads without plug-ins start sooner for not loading this.
    const { addPlugin } = await import('./register.js');
    try {
      const exports = await import(locate(module));
      extensions = addPlugin(extensions, exports.default ?? { ...exports });
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new Error(`The plug-in "${module}" (PLUGINS) cannot be loaded: ${reason}`, { cause });
    }
  }
  return extensions;
}
