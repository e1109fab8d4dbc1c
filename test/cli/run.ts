import { execFileSync, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';

/** Starts a program in a process group of its own, which is ended with the test. */
export function start(command: string, args: string[], options: SpawnOptions & { input?: string | Buffer } = {}) {
  const child = spawn(command, args, { ...options, detached: true, stdio: 'pipe' });
  const pid = child.pid as number;
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('output');
    });
  }
  child.stdin.end(options.input);
  let isOver = false;
  // `close` also waits for every descendant that shares its output.
  const ended = once(child, 'close').then(([code, signal]) => {
    isOver = true;
    return { status: code ?? signal, ...output };
  });
  onTestFinished(async () => {
    if (!isOver) process.kill(-pid, 'SIGKILL');
    await ended;
  });
  return {
    pid,
    ended,
    /** The first match in its output, past or to come. */
    async prints(pattern: RegExp) {
      for (;;) {
        const match = pattern.exec(output.stdout + output.stderr);
        if (match) return match;
        if (isOver) throw new Error(`It ended before ${pattern}:\n${output.stdout}${output.stderr}`);
        await Promise.race([once(child, 'output'), ended]);
      }
    },
  };
}

export function gatewright(args: string[], options: Parameters<typeof start>[2] = {}) {
  const env = { PATH: process.env.PATH, ...options.env };
  return start(process.execPath, [resolve('dist/src/cli/main.js'), ...args], { ...options, env });
}

export async function servedAt(service: ReturnType<typeof start>) {
  return (await service.prints(/Swagger UI: (\S+)\/docs/))[1];
}

/** A line for each process: its id, its parent's, its state and its command. A slim Linux image has no `ps`. */
function processTable() {
  if (!existsSync('/proc/self/stat')) {
    return execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' }).trim().split('\n');
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
        const [state, parent] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
        return `${pid} ${parent} ${state} ${readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ')}`;
      } catch {
        // It ended after the folder was listed.
        return [];
      }
    });
}

function livingProcesses() {
  return processTable()
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith('Z'))
    .map(([pid, parent, , ...args]) => ({ pid: Number(pid), parent: Number(parent), command: args.join(' ') }));
}

/** A process and all that descend from it. */
export function family(pid: number, all = livingProcesses()): ReturnType<typeof livingProcesses> {
  const children = all.filter(({ parent }) => parent === pid);
  return [...all.filter((process) => process.pid === pid), ...children.flatMap((child) => family(child.pid, all))];
}

export function survivors(members: ReturnType<typeof family>) {
  return livingProcesses().filter(({ pid }) => members.some((member) => member.pid === pid));
}

/** Processes that are not our children send no event when they end. */
export async function expectGone(members: ReturnType<typeof family>) {
  await expect.poll(() => survivors(members), { timeout: 30_000, interval: 200 }).toEqual([]);
}
