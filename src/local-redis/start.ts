import { fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve as resolvePath } from 'node:path';
import type { HostMessage } from './host.js';
import type { ServerKind } from './server.js';

export interface LocalRedis {
  /** Holds the password. */
  url: string;
  kind: ServerKind;
  /** The process that holds the server. */
  pid: number;
  /** One line for the operator, on where the data is and how safe. */
  notice: string;
  /** Resolves when the server has ended, for whatever reason. */
  exited: Promise<void>;
  stop(): Promise<void>;
}

function describe(kind: ServerKind, dataDir: string): string {
  return kind === 'native'
    ? `Using a local Redis, with its data in ${dataDir}.`
    : `Using the built-in Valkey (WebAssembly), with its data in ${dataDir}. A crash can cost the last few seconds; ` +
        'set REDIS_URL for production.';
}

/** Ends a native server whose host was killed. */
function endProcessGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGTERM');
  } catch {
    // Nothing was left, as is usual.
  }
}

/**
 * Starts a Redis on loopback that ends with this process: a native one if the PATH has it, else Valkey in WebAssembly.
 * It has its own process group, so that on Ctrl-C workers can still hand their compilations back to it.
 */
export async function startLocalRedis(options: { dataDir: string; kind?: ServerKind }): Promise<LocalRedis> {
  const dataDir = resolvePath(options.dataDir);
  const host = fork(
    createRequire(import.meta.url).resolve('#dist/src/local-redis/host.js'),
    options.kind ? [dataDir, options.kind] : [dataDir],
    { detached: true, execArgv: ['--no-warnings'], stdio: ['ignore', 'ignore', 'inherit', 'ipc'] },
  );
  const pid = host.pid as number;
  const exited = new Promise<void>((resolve) => host.on('exit', () => resolve(endProcessGroup(pid))));
  const message = await new Promise<HostMessage>((resolve, reject) => {
    host.once('message', resolve).once('error', reject);
    host.once('disconnect', () => {
      resolve({ error: `The local Redis ended at start-up. If its files in ${dataDir} are damaged, move them away.` });
    });
  });
  if ('error' in message) {
    await exited;
    throw new Error(message.error);
  }
  return {
    ...message,
    pid,
    notice: describe(message.kind, dataDir),
    exited,
    stop(): Promise<void> {
      if (host.connected) host.disconnect();
      return exited;
    },
  };
}
