import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { findNativeServer, type NativeServer, startNativeServer } from '../../src/local-redis/native.js';
import { freePort, loopbackUrl, type ServerOptions } from '../../src/local-redis/server.js';

export const LOCK_SECONDS = 2;

/** Something that faults can be aimed at. */
export interface Member {
  name: string;
  /** Resolves when it serves. */
  start(): Promise<void>;
  signal(signal: NodeJS.Signals): void;
  /** Resolves when it has ended. */
  end(signal: NodeJS.Signals): Promise<void>;
}

function redisMember(command: string, options: ServerOptions): Member {
  let server: NativeServer | undefined;
  const signal = (name: NodeJS.Signals): void => void (server && process.kill(server.pid, name));
  return {
    name: 'redis',
    signal,
    async start(): Promise<void> {
      // A rewrite forks, and the fork would outlive a kill.
      server = await startNativeServer(command, options, ['appendfsync always', 'auto-aof-rewrite-percentage 0']);
      void server.ended.then(() => {
        server = undefined;
      });
    },
    async end(name): Promise<void> {
      signal(name);
      await server?.ended;
    },
  };
}

/** Two APIs, three workers and a Redis, each a process on loopback. */
export class Fleet {
  readonly apis: Member[] = [];
  readonly apiUrls: string[] = [];
  readonly workers: Member[] = [];
  /** Processes that ended by themselves, and errors that they logged other than Redis being away. */
  readonly complaints: string[] = [];
  /** For each compilation, how many workers Redis told that they had completed it. */
  readonly completions = new Map<string, number>();
  readonly redis: Member;

  private constructor(
    command: string,
    private readonly server: ServerOptions,
    apiPorts: number[],
  ) {
    this.redis = redisMember(command, server);
    for (const port of apiPorts) {
      this.apis.push(this.role('api', this.apis.length, { PORT: String(port) }));
      this.apiUrls.push(`http://127.0.0.1:${port}`);
    }
    for (const THREADS of ['1', '2', '1']) this.workers.push(this.role('worker', this.workers.length, { THREADS }));
    process.on('exit', () => {
      for (const member of this.members) member.signal('SIGKILL');
      rmSync(server.folder, { recursive: true, force: true });
    });
  }

  /** Whatever is still running when this process exits is killed. */
  static async start(): Promise<Fleet> {
    const command = findNativeServer();
    if (!command) throw new Error('The chaos run needs redis-server or valkey-server on the PATH.');
    const ports = new Set<number>();
    while (ports.size < 3) ports.add(await freePort());
    const [port, ...apiPorts] = ports;
    const folder = mkdtempSync(join(tmpdir(), 'gatewright-chaos-'));
    const fleet = new Fleet(command, { folder, port, password: randomBytes(16).toString('hex') }, apiPorts);
    await fleet.redis.start();
    await Promise.all([...fleet.apis, ...fleet.workers].map((member) => member.start()));
    return fleet;
  }

  get members(): Member[] {
    return [...this.workers, ...this.apis, this.redis];
  }

  get redisUrl(): string {
    return loopbackUrl(this.server);
  }

  private role(role: 'api' | 'worker', index: number, variables: Record<string, string>): Member {
    const name = `${role} ${index + 1}`;
    const program = createRequire(import.meta.url).resolve('#dist/src/cli/main.js');
    const env = {
      REDIS_URL: this.redisUrl,
      LOCK_SECONDS: String(LOCK_SECONDS),
      CHECKPOINT_SECONDS: '0.05',
      SLICE_SECONDS: '0.25',
      REQUESTS_PER_SECOND: '0',
      ...variables,
    };
    let child: ChildProcess | undefined;
    return {
      name,
      signal: (signal) => void child?.kill(signal),
      start: () =>
        new Promise((resolve, reject) => {
          const started = spawn(process.execPath, [program, role], { env, stdio: ['ignore', 'pipe', 'pipe'] });
          child = started;
          let lastLine = '';
          for (const output of [started.stdout, started.stderr]) {
            createInterface(output).on('line', (line) => {
              lastLine = line;
              if (/Worker ready|Gatewright is ready/.test(line)) resolve();
              this.readLog(name, line);
            });
          }
          started.on('close', (code, signal) => {
            if (child !== started) return;
            this.complaints.push(`${name} ended by itself (${code ?? signal}): ${lastLine}`);
            child = undefined;
            reject(new Error(this.complaints.at(-1)));
          });
        }),
      async end(signal): Promise<void> {
        const ending = child;
        child = undefined;
        if (ending?.kill(signal)) await once(ending, 'close');
      },
    };
  }

  private readLog(name: string, line: string): void {
    if (!line.startsWith('{') || !line.endsWith('}')) return;
    const { level, msg, status, compilation_id: id } = JSON.parse(line);
    if (msg === 'Turn ended' && status === 'completed') this.completions.set(id, (this.completions.get(id) ?? 0) + 1);
    if (level >= 50 && !line.includes('Redis cannot be reached')) this.complaints.push(`${name} logged ${line}`);
  }
}
