// The child process that holds the local Redis. It stops the server and exits when its parent lets go or dies.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lockFolder, refuseOrphan } from './folder-lock.js';
import { findNativeServer, startNativeServer } from './native.js';
import { freePort, loopbackUrl, type RunningServer, type ServerKind, type ServerOptions } from './server.js';

export type HostMessage = { url: string; kind: ServerKind } | { error: string };

const PID_FILE = 'redis.pid';

const [dataDir, wanted] = process.argv.slice(2) as [string, ServerKind | undefined];

function hasData(kind: ServerKind): boolean {
  const folder = join(dataDir, kind);
  return existsSync(folder) && readdirSync(folder).length > 0;
}

/** Neither server reads the other's files, so a folder stays with the one that first wrote to it. */
function chooseCommand(): string | undefined {
  if (wanted === 'wasm' || (wanted === undefined && hasData('wasm') && !hasData('native'))) return undefined;
  const command = findNativeServer();
  if (command || (wanted === undefined && !hasData('native'))) return command;
  throw new Error(
    `DATA_DIR ${dataDir} needs redis-server or valkey-server, 6.2 or later, and neither is on the PATH. ` +
      'Install one, or set DATA_DIR to another folder.',
  );
}

async function startServer(command: string | undefined, options: ServerOptions): Promise<RunningServer> {
  if (!command) return (await import('./wasm.js')).startWasmServer(options);
  refuseOrphan(dataDir, options.folder, PID_FILE);
  return startNativeServer(command, options, [`pidfile ${PID_FILE}`]);
}

function tell(message: HostMessage): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

const released = new Promise((resolve) => {
  for (const event of ['disconnect', 'SIGTERM', 'SIGINT', 'SIGHUP']) process.on(event, resolve);
  if (!process.connected) resolve(undefined);
});

try {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  await lockFolder(dataDir);
  const command = chooseCommand();
  const kind = command ? 'native' : 'wasm';
  const options = { folder: join(dataDir, kind), port: await freePort(), password: randomBytes(24).toString('hex') };
  mkdirSync(options.folder, { recursive: true, mode: 0o700 });
  const urlFile = join(dataDir, 'redis-url');
  writeFileSync(urlFile, `${loopbackUrl(options)}\n`, { mode: 0o600 });
  process.on('exit', () => rmSync(urlFile, { force: true }));
  const server = await startServer(command, options);
  await tell({ url: loopbackUrl(options), kind });
  await Promise.race([released, server.ended]);
  await server.stop();
  process.exit(0);
} catch (error) {
  const { message, syscall } = error as NodeJS.ErrnoException;
  await tell({ error: syscall ? `DATA_DIR ${dataDir} cannot be used: ${message}` : message });
  process.exit(1);
}
