// Installs and builds whatever is missing or stale. Plain JavaScript: it runs before anything is installed.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output is left to the command that follows.
const stdio = ['ignore', 2, 2];

function lastChangeMs(path) {
  if (!existsSync(path)) return 0;
  const stat = statSync(path);
  if (!stat.isDirectory()) return stat.mtimeMs;
  return Math.max(stat.mtimeMs, ...readdirSync(path).map((name) => lastChangeMs(join(path, name))));
}

function isStale(output, inputs) {
  return lastChangeMs(output) < Math.max(...inputs.map(lastChangeMs));
}

function runTool(script, args) {
  execFileSync(process.execPath, [join('node_modules', script), ...args], { stdio });
}

function install() {
  const hasTools = existsSync('node_modules/typescript') && existsSync('node_modules/assemblyscript');
  if (hasTools) return;
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio });
}

function build() {
  if (existsSync('src/kernel/assembly') && isStale('dist/kernel.wasm', ['src/kernel/assembly'])) {
    console.error('Building the kernel…');
    runTool('assemblyscript/bin/asc.js', ['--config', 'src/kernel/assembly/asconfig.json']);
  }
  if (isStale('dist/built', ['src', 'workers', 'bench', 'scripts', 'tsconfig.json'])) {
    console.error('Building…');
    runTool('typescript/bin/tsc', ['--noCheck']);
    if (existsSync('dist/src/cli/main.js')) chmodSync('dist/src/cli/main.js', 0o755);
    writeFileSync('dist/built', '');
  }
}

if (!process.argv.includes('--no-install')) install();
build();
