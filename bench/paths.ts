import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('gatewright/package.json'));

export function inProject(...parts: string[]): string {
  return join(ROOT, ...parts);
}
