import { spawn, spawnSync } from 'node:child_process';
import type { RunningServer, ServerOptions } from './server.js';

export interface NativeServer extends RunningServer {
  pid: number;
}

/** The first server on the PATH that is new enough for BullMQ, which wants 6.2. */
export function findNativeServer(): string | undefined {
  return ['redis-server', 'valkey-server'].find((command) => {
    const { stdout } = spawnSync(command, ['--version'], { encoding: 'utf8', timeout: 10_000 });
    const [, major, minor] = /\bv=(\d+)\.(\d+)/.exec(stdout ?? '') ?? [];
    return Number(major) * 100 + Number(minor) >= 602;
  });
}

/** Starts a server on loopback with the append-only file. `directives` are further lines of its configuration. */
export function startNativeServer(
  command: string,
  { folder, port, password }: ServerOptions,
  directives: string[] = [],
): Promise<NativeServer> {
  // The configuration goes in on standard input, which keeps the password out of the process list.
  const child = spawn(command, ['-'], { cwd: folder, stdio: ['pipe', 'pipe', 'pipe'] });
  const fixed = ['bind 127.0.0.1', 'appendonly yes', 'save ""', 'maxmemory-policy noeviction'];
  child.stdin.on('error', () => {});
  child.stdin.end([...fixed, `port ${port}`, `requirepass ${password}`, ...directives, ''].join('\n'));
  const ended = new Promise((resolve) => child.on('close', resolve));
  const stop = async (): Promise<void> => {
    child.kill('SIGTERM');
    await ended;
  };
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer): void => {
      output = (output + chunk).slice(-4000);
      if (/ready to accept connections/i.test(output)) resolve({ pid: child.pid as number, stop, ended });
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('error', reject);
    void ended.then(() => {
      const lastLines = output.trim().split('\n').slice(-4).join('\n');
      reject(new Error(`${command} did not start on ${folder}:\n${lastLines.replaceAll(password, '…')}`));
    });
  });
}
