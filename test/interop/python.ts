import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));
const ENVIRONMENT = path('../../.venv-interop');
const PYTHON = `${ENVIRONMENT}/${process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'}`;

/** Vitest's global set-up: installs the toolkits, unless the same requirements were installed before. */
export function setup() {
  const requirements = readFileSync(path('requirements.txt'), 'utf8');
  const stamp = `${ENVIRONMENT}/installed.txt`;
  if (existsSync(PYTHON) && existsSync(stamp) && readFileSync(stamp, 'utf8') === requirements) return;
  execFileSync(process.env.PYTHON ?? 'python3', ['-m', 'venv', ENVIRONMENT], { stdio: 'inherit' });
  execFileSync(PYTHON, ['-m', 'pip', 'install', '--quiet', '-r', path('requirements.txt')], { stdio: 'inherit' });
  writeFileSync(stamp, requirements);
}

/** What a script prints. `script` is relative to this folder. */
export async function runPython(script: string, args: string[] = [], input = '') {
  const env = { ...process.env, PYTHONUTF8: '1', OMP_NUM_THREADS: '1', no_proxy: '127.0.0.1' };
  const running = promisify(execFile)(PYTHON, [path(script), ...args], { env, maxBuffer: 2 ** 28 });
  // A script that dies before reading is reported by its exit code and traceback, not by the broken pipe.
  running.child.stdin?.on('error', () => {}).end(input);
  return (await running).stdout;
}
