import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 10_000;

/** A worker hands its job back within seconds; one that has not by now is stuck, and its job moves on without it. */
const GRACE_MS = 15_000;

/** Keeps worker processes running. Each says "ready" over IPC, and leaves when that channel closes. */
export class Supervisor {
  private readonly program: string;
  private readonly env: NodeJS.ProcessEnv;
  private readonly children = new Set<ChildProcess>();
  private stopping = false;

  constructor(program: string, env: NodeJS.ProcessEnv) {
    this.program = program;
    this.env = env;
  }

  /** Resolves when all are ready. It rejects if one ends first, since its replacement would fail in the same way. */
  async start(count: number): Promise<void> {
    await Promise.all(Array.from({ length: count }, () => this.launch()));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    const stopOne = async (child: ChildProcess): Promise<void> => {
      const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
      const exited = once(child, 'exit');
      // Closing the channel is a gentle stop on Windows too, where a signal is not.
      if (child.connected) child.disconnect();
      await exited.finally(() => clearTimeout(timer));
    };
    await Promise.allSettled([...this.children].map(stopOne));
  }

  private launch(): Promise<void> {
    const child = fork(this.program, { env: this.env, execArgv: [], stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    if (child.pid !== undefined) this.children.add(child);
    return new Promise((resolve, reject) => {
      let wasReady = false;
      child.on('message', (message) => {
        if (message !== 'ready') return;
        wasReady = true;
        resolve();
      });
      child.on('error', reject);
      child.on('exit', (code, signal) => {
        this.children.delete(child);
        const ending = `Worker ${child.pid} ended (${signal ?? `code ${code}`})`;
        if (wasReady) this.replace(ending, FIRST_DELAY_MS);
        else reject(new Error(`${ending} before it was ready.`));
      });
    });
  }

  private replace(reason: string, delayMs: number): void {
    setTimeout(() => {
      if (this.stopping) return;
      console.error(`${reason}; starting another.`);
      this.launch().catch(() => this.replace('A new worker failed to start', Math.min(2 * delayMs, LONGEST_DELAY_MS)));
    }, delayMs).unref();
  }
}
