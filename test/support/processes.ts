import { fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

/**
 * Runs a built file, such as 'workers/main.js', with only the given variables and the PATH. It gets an IPC channel, so
 * a worker ends with the test process whatever happens.
 */
export function startProcess(file: string, env: Record<string, string>, args: string[] = []) {
  const child = fork(createRequire(import.meta.url).resolve(`#dist/${file}`), args, {
    env: { PATH: process.env.PATH, ...env },
    execArgv: [],
    silent: true,
  });
  const lines: string[] = [];
  const waiting = new Set<() => void>();
  const readers = [child.stdout, child.stderr].map((input) => createInterface(input as NodeJS.ReadableStream));
  for (const reader of readers) {
    reader.on('line', (line) => {
      lines.push(line);
      for (const look of waiting) look();
    });
  }
  /** The exit code, or the signal that ended it, once all its output has been read. */
  const exited = Promise.all([
    new Promise<number | string | null>((resolve) => child.on('exit', (code, signal) => resolve(code ?? signal))),
    ...readers.map((reader) => new Promise((resolve) => reader.on('close', resolve))),
  ]).then(([ending]) => ending);

  return {
    child,
    /** Standard output and standard error so far. */
    lines,
    exited,
    /** The first line, past or to come, that matches. It rejects if the process ends without one. */
    line(pattern: RegExp) {
      return new Promise<string>((resolve, reject) => {
        const look = () => {
          const found = lines.find((line) => pattern.test(line));
          if (found === undefined) return;
          waiting.delete(look);
          resolve(found);
        };
        waiting.add(look);
        look();
        exited.then(() => reject(new Error(`${file} ended before ${pattern}:\n${lines.join('\n')}`)));
      });
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

export type TestProcess = ReturnType<typeof startProcess>;

/** A worker process that is ready, and logs at level debug. */
export async function startWorkerProcess(env: Record<string, string>) {
  const worker = startProcess('workers/main.js', { ...env, LOG_LEVEL: 'debug' });
  await worker.line(/Worker ready/);
  return worker;
}
