import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { findNativeServer } from '../../src/local-redis/native.js';
import { Losses } from './losses.js';
import { freePorts, ReplicatedRedis } from './replicated-redis.js';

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

/** Two APIs, three workers, and a Redis with a replica and a sentinel, each a process on loopback. */
export class Fleet {
  readonly apis: Member[] = [];
  readonly apiUrls: string[] = [];
  readonly workers: Member[] = [];
  /** Processes that ended by themselves, and errors that they logged other than Redis being away. */
  readonly complaints: string[] = [];
  /** For each compilation, how many workers Redis told that they had completed it. */
  readonly completions = new Map<string, number>();
  readonly losses = new Losses();
  /** Whichever server is the primary. It can only be killed. */
  readonly primary: Member;

  private constructor(
    readonly redis: ReplicatedRedis,
    folder: string,
    apiPorts: number[],
  ) {
    this.primary = {
      name: 'redis',
      start: () => redis.startPrimary(),
      signal: () => void redis.killPrimary(),
      end: () => redis.killPrimary(),
    };
    for (const port of apiPorts) {
      this.apis.push(this.role('api', this.apis.length, { PORT: String(port) }));
      this.apiUrls.push(`http://127.0.0.1:${port}`);
    }
    for (const THREADS of ['1', '2', '1']) this.workers.push(this.role('worker', this.workers.length, { THREADS }));
    process.on('exit', () => {
      for (const member of this.members) member.signal('SIGKILL');
      void redis.kill();
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    });
  }

  /** Whatever is still running when this process exits is killed. */
  static async start(): Promise<Fleet> {
    const command = findNativeServer();
    if (!command) throw new Error('The chaos run needs redis-server or valkey-server on the PATH.');
    const ports = await freePorts(5);
    const folder = mkdtempSync(join(tmpdir(), 'gatewright-chaos-'));
    const redis = ReplicatedRedis.on(command, folder, randomBytes(16).toString('hex'), ports.slice(2));
    const fleet = new Fleet(redis, folder, ports.slice(0, 2));
    await redis.start();
    await Promise.all(fleet.members.map((member) => member.start()));
    return fleet;
  }

  get members(): Member[] {
    return [...this.workers, ...this.apis];
  }

  private role(role: 'api' | 'worker', index: number, variables: Record<string, string>): Member {
    const name = `${role} ${index + 1}`;
    const program = createRequire(import.meta.url).resolve('#dist/src/cli/main.js');
    const env = {
      REDIS_URL: this.redis.url,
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
