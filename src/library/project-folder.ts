import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { decode, encode } from '../base/codec.js';
import { impossible, malformed } from '../base/input-error.js';
import { type Holder, isAlive, readHolder, tryLock } from '../base/pid-lock.js';
import { show } from '../base/suggest.js';
import type { Options } from '../job/options/table.js';
import type { Progress } from '../job/result.js';
import type { Compiled } from './drive.js';
import { readIfPresent, writeAtomically } from './files.js';

// project.json holds the shared options. Each compilation has a folder under compilations/, with request.json, a lock
// while a process works on it, and work/: all that a reset drops.

const FORMAT = 1;
const MAX_LOG_BYTES = 1 << 20;

export interface Request {
  name: string;
  /** Orders the compilations as they were added. */
  position: number;
  target: unknown;
  options: Options;
}

export interface WorkState {
  status: 'running' | 'completed' | 'failed' | 'cancelled';
  progress?: Progress;
  error?: string;
}

interface Records {
  'request.json': Request;
  'work/state.json': WorkState;
  'work/result.json': Compiled;
}

export function writeRecord(path: string, value: object): void {
  writeAtomically(path, encode({ format: FORMAT, value }));
}

export function readRecord<Value>(path: string): Value | undefined {
  const text = readIfPresent(path);
  if (text === undefined) return undefined;
  try {
    const { format, value } = decode<{ format: number; value: Value }>(text);
    if (format === FORMAT) return value;
  } catch {
    // Refused below, like a format from the future.
  }
  throw malformed('unreadable_project', `${path} is damaged, or is not of format ${FORMAT}. Restore it or delete it.`);
}

/** A lock of another machine counts as held, since its process cannot be seen. */
const holds = (holder: Holder): boolean => holder.host !== hostname() || isAlive(holder);

/** One compilation's files. */
export class CompilationFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  /** Names are any text, so the folder's is a readable part of it and a hash. */
  static named(project: string, name: string): CompilationFolder {
    const hash = createHash('sha256').update(JSON.stringify(name)).digest('hex').slice(0, 16);
    return new CompilationFolder(join(project, 'compilations', `${name.replace(/\W+/g, '_').slice(0, 40)}-${hash}`));
  }

  static all(project: string): CompilationFolder[] {
    const parent = join(project, 'compilations');
    const entries = existsSync(parent) ? readdirSync(parent, { withFileTypes: true }) : [];
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => new CompilationFolder(join(parent, name)));
  }

  get checkpointPath(): string {
    return join(this.path, 'work', 'checkpoint.json');
  }

  get logPath(): string {
    return join(this.path, 'work', 'log.txt');
  }

  read<File extends keyof Records>(file: File): Records[File] | undefined {
    return readRecord(join(this.path, file));
  }

  write<File extends keyof Records>(file: File, value: Records[File]): void {
    writeRecord(join(this.path, file), value);
  }

  /** Keeps the newer half of a log that has grown too long. */
  log(line: string): void {
    appendFileSync(this.logPath, `${line.replace(/[\r\n]+/g, ' ')}\n`);
    if (statSync(this.logPath).size <= MAX_LOG_BYTES) return;
    const lines = (readIfPresent(this.logPath) ?? '').split('\n');
    writeAtomically(this.logPath, lines.slice(lines.length >> 1).join('\n'));
  }

  dropWork(): void {
    rmSync(join(this.path, 'work'), { recursive: true, force: true });
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }

  get isLocked(): boolean {
    const holder = readHolder(join(this.path, 'lock'));
    return holder !== undefined && holds(holder);
  }

  /** Takes the lock and returns its release, unless a living process holds it. */
  tryLock(): (() => void) | undefined {
    return tryLock(join(this.path, 'lock'), holds);
  }

  refuseIfLocked(name: string): void {
    if (!this.isLocked) return;
    const remedy = `Wait for it or stop it; if its machine is gone, delete ${join(this.path, 'lock')}.`;
    throw impossible('compilation_running', `The compilation ${show(name)} is running. ${remedy}`);
  }
}
