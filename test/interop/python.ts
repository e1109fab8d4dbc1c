import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { installRequirements, pythonIn } from '../support/python-environment.js';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));
const ENVIRONMENT = path('../../.venv-interop');
const PYTHON = pythonIn(ENVIRONMENT);

/** Vitest's global set-up. */
export function setup() {
  installRequirements(ENVIRONMENT, path('requirements.txt'));
}

/** What a script prints. `script` is relative to this folder. */
export async function runPython(script: string, args: string[] = [], input = '') {
  const env = { ...process.env, PYTHONUTF8: '1', OMP_NUM_THREADS: '1', no_proxy: '127.0.0.1' };
  const running = promisify(execFile)(PYTHON, [path(script), ...args], { env, maxBuffer: 2 ** 28 });
  // A script that dies before reading is reported by its exit code and traceback, not by the broken pipe.
  running.child.stdin?.on('error', () => {}).end(input);
  return (await running).stdout;
}
