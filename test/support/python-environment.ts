import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

export function pythonIn(environment: string) {
  return `${environment}/${process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'}`;
}

/** Makes a virtual environment with the packages of a requirements file, unless the same were installed before. */
export function installRequirements(environment: string, file: string) {
  const requirements = readFileSync(file, 'utf8');
  const python = pythonIn(environment);
  const stamp = `${environment}/installed.txt`;
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === requirements) return;
  execFileSync(process.env.PYTHON ?? 'python3', ['-m', 'venv', environment], { stdio: 'inherit' });
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', '-r', file], { stdio: 'inherit' });
  writeFileSync(stamp, requirements);
}
