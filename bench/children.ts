// The processes that the benchmark starts. Each leads a process group, so that its own children end with it.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

/** Every program gets this many. */
export const CORES = 2;

const living = new Set<Child>();

process.on('exit', () => {
  for (const child of living) child.killGroup();
});

export class Child {
  readonly pid: number;
  private readonly handle: ChildProcess;
  private readonly lines: AsyncIterator<string>;
  private readonly ended: Promise<unknown>;
  private errors = '';

  /** `listen` is the stream that `line` reads. Standard output is dropped unless it is that one. */
  constructor(command: string, args: string[], env: NodeJS.ProcessEnv, listen: 'stdout' | 'stderr' = 'stdout') {
    const output = listen === 'stdout' ? 'pipe' : 'ignore';
    this.handle = spawn(command, args, { env, detached: true, stdio: ['pipe', output, 'pipe'] });
    this.pid = this.handle.pid as number;
    this.ended = new Promise((resolve) => this.handle.on('close', resolve));
    const remember = (text: unknown): void => {
      this.errors = `${this.errors}${text}`.slice(-2000);
    };
    this.handle.on('error', remember).stderr?.on('data', remember);
    // A broken pipe shows as the end of the output.
    this.handle.stdin?.on('error', () => {});
    this.handle.on('exit', () => this.killGroup());
    this.lines = createInterface(this.handle[listen] as NodeJS.ReadableStream)[Symbol.asyncIterator]();
    if (this.handle.pid !== undefined) living.add(this);
  }

  send(line: string): void {
    this.handle.stdin?.write(`${line}\n`);
  }

  /** The next line that matches. It rejects if the process ends first. */
  async line(pattern: RegExp): Promise<RegExpExecArray> {
    for (let next = await this.lines.next(); !next.done; next = await this.lines.next()) {
      const match = pattern.exec(next.value);
      if (match) return match;
    }
    await this.ended;
    throw new Error(`${this.handle.spawnargs.slice(1).join(' ')} ended:\n${this.errors.trim()}`);
  }

  residentMegabytes(): number {
    return (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.pid)], { encoding: 'utf8' })) * 1024) / 1e6;
  }

  /** The most that was ever resident, as Linux records it. */
  peakMegabytes(): number {
    if (process.platform !== 'linux') throw new Error("A process's peak memory is read from /proc, so it needs Linux.");
    return (Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${this.pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
  }

  killGroup(): void {
    if (!living.delete(this)) return;
    try {
      process.kill(-this.pid, 'SIGKILL');
    } catch {
      // The whole group had ended.
    }
  }

  async stop(): Promise<void> {
    this.killGroup();
    await this.ended;
  }
}

/** Runs a file of dist/ with only these variables and the PATH. */
export function startNode(file: string, args: string[], env: NodeJS.ProcessEnv, listen?: 'stderr'): Child {
  const path = createRequire(import.meta.url).resolve(`#dist/${file}`);
  return new Child(process.execPath, [path, ...args], { PATH: process.env.PATH, ...env }, listen);
}

/** Stops what was started, however `work` ends. */
export async function using<Resource extends { stop(): Promise<void> }, Result>(
  starting: Resource | Promise<Resource>,
  work: (resource: Resource) => Promise<Result>,
): Promise<Result> {
  const resource = await starting;
  try {
    return await work(resource);
  } finally {
    await resource.stop();
  }
}
