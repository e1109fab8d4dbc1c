// Installs and builds whatever is missing or stale. Plain JavaScript: it runs before anything is installed.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isAlive, tryLock } from '../src/base/pid-lock.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output is left to the command that follows.
const stdio = ['ignore', 2, 2];

const LOCK = '.setup.lock';
const EXECUTABLE = 'dist/src/cli/main.js';
const TOOLS = { tsc: 'node_modules/typescript/bin/tsc', asc: 'node_modules/assemblyscript/bin/asc.js' };

function lastChangeMs(path) {
  if (!existsSync(path)) return 0;
  const stat = statSync(path);
  if (!stat.isDirectory()) return stat.mtimeMs;
  return Math.max(stat.mtimeMs, ...readdirSync(path).map((name) => lastChangeMs(join(path, name))));
}

function isStale(output, inputs) {
  return lastChangeMs(output) < Math.max(...inputs.map(lastChangeMs));
}

function readJson(path) {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

/** Whether npm installs an optional package here. Those for one C library are left out: the lockfile may not say which. */
function suitsThisMachine(path, { os, cpu }) {
  return os?.includes(process.platform) && cpu?.includes(process.arch) && !/musl|gnu/.test(path);
}

/** npm writes node_modules/.package-lock.json last, so an install that was cut short lacks it. */
function isInstalled() {
  if (!existsSync('node_modules/.package-lock.json')) return false;
  return Object.entries(readJson('package-lock.json').packages).every(([path, entry]) => {
    const isOptional = entry.optional && !suitsThisMachine(path, entry);
    return path === '' || isOptional || readJson(join(path, 'package.json'))?.version === entry.version;
  });
}

const hasTools = () => Object.values(TOOLS).every(existsSync);

function needsInstall() {
  // A linked node_modules belongs to another checkout.
  if (lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) return false;
  if (!process.argv.includes('--no-install')) return !isInstalled();
  // As npm's `prepare`: npm has installed what it was asked to, but a package cannot be made without the compilers.
  return ['pack', 'publish'].includes(process.env.npm_command) && !hasTools();
}

const needsKernel = () => isStale('dist/kernel.wasm', ['src/kernel/assembly']);

const needsScripts = () =>
  !existsSync(EXECUTABLE) || isStale('dist/built', ['src', 'workers', 'bench', 'scripts', 'tsconfig.json']);

function install() {
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --include=optional --dry-run=false --ignore-scripts --no-audit --no-fund', { stdio });
}

function build() {
  if (!hasTools()) {
    console.error('Not building: the development dependencies are not installed. "npm run build" installs them.');
    return;
  }
  if (needsKernel()) {
    console.error('Building the kernel…');
    execFileSync(process.execPath, [TOOLS.asc, '--config', 'src/kernel/assembly/asconfig.json'], { stdio });
  }
  if (needsScripts()) {
    console.error('Building…');
    // The compiler does not notice that its output has gone.
    if (!existsSync(EXECUTABLE)) rmSync('dist/build-info.json', { force: true });
    execFileSync(process.execPath, [TOOLS.tsc, '--noCheck'], { stdio });
    chmodSync(EXECUTABLE, 0o755);
    writeFileSync('dist/built', '');
  }
}

/** `npm run api` and `npm run worker` are often started together: one sets up while the other waits. */
async function takeLock() {
  for (let tries = 0; ; tries++) {
    const release = tryLock(LOCK, (holder) => holder.pid !== process.pid && isAlive(holder));
    if (release) return release;
    if (tries === 0) console.error(`Waiting for another setup (if there is none, delete ${LOCK})…`);
    await setTimeout(200);
  }
}

async function setUp() {
  // npm passes --global on to its own build of the clone, and so leaves a link to a folder that it then deletes.
  if (process.env.npm_config_global === 'true' && /git-clone\w+$/.test(process.cwd())) {
    throw new Error(
      'npm cannot install globally from a git URL. Run "npm pack URL", and install the tarball it makes.',
    );
  }
  if (!needsInstall() && !needsKernel() && !needsScripts()) return;
  const release = await takeLock();
  try {
    if (needsInstall()) install();
    build();
  } finally {
    release();
  }
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`This is Node ${process.versions.node}. Gatewright needs 22.12 or later, or a Node 20 from 20.19 on.`);
  process.exit(1);
}

try {
  await setUp();
} catch (error) {
  console.error(`Setting up failed: ${error.message}`);
  process.exit(1);
}
