import { expect } from 'vitest';
import { start } from '../cli/run.js';

/** This process's environment, without the service's settings and what npm and the test runner added. */
export function plainEnvironment(): NodeJS.ProcessEnv {
  const added = /^(npm_(?!config_registry)|INIT_CWD|NODE_ENV|VITEST|REDIS_URL|API_KEYS|PLUGINS|HOST$|PORT$)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name)));
  const PATH = process.env.PATH?.split(':').filter((folder) => !folder.includes('node_modules'));
  return { ...env, PATH: PATH?.join(':'), npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
}

/** Runs a program that must succeed, and gives its standard output. */
export async function succeed(command: string, args: string[], options: Parameters<typeof start>[2] = {}) {
  const { status, stdout, stderr } = await start(command, args, { env: plainEnvironment(), ...options }).ended;
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}
