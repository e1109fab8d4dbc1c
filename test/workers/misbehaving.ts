import { fileURLToPath } from 'node:url';
import { loadPlugins } from '../../src/plugins/load.js';

export const PLUGINS = fileURLToPath(new URL('plugin.js', import.meta.url));

export const extensions = await loadPlugins([PLUGINS]);
