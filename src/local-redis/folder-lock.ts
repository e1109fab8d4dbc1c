import { readFileSync, readlinkSync, realpathSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Holder, isAlive, readHolder, tryLock } from '../base/pid-lock.js';

const TOUCH_MS = 500;

/** A holder that was shutting down when we came has this long to finish. */
const PATIENCE_MS = 1500;

/** A lock untouched for this long is dead, even if another process has its holder's id by now. */
const STALE_MS = 20_000;

function inUse(dataDir: string, pid: number, remedy: string): Error {
  return new Error(`DATA_DIR ${dataDir} is in use by another Gatewright's Redis (process ${pid}). ${remedy}`);
}

/** Our own id is an earlier process's, as when a container restarts. */
function holds(holder: Holder): boolean {
  return holder.pid !== process.pid && isAlive(holder) && Math.abs(Date.now() - holder.touchedMs) <= STALE_MS;
}

/** Holds the folder for this process until it exits, or throws if a live one has it. */
export async function lockFolder(dataDir: string): Promise<void> {
  const path = join(dataDir, 'lock');
  const arrivalMs = Date.now();
  while (!tryLock(path, holds)) {
    const holder = readHolder(path);
    if (!holder || holder.touchedMs < arrivalMs + PATIENCE_MS) await sleep(50);
    else throw inUse(dataDir, holder.pid, 'Stop that one, or set DATA_DIR to another folder.');
  }
  const touch = (): void => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The folder was removed under us; the server says so when it next saves.
    }
  };
  setInterval(touch, TOUCH_MS).unref();
  process.on('exit', () => rmSync(path, { force: true }));
}

/** Throws if a native server outlived everything that should have stopped it. Only Linux can tell. */
export function refuseOrphan(dataDir: string, folder: string, pidFile: string): void {
  let pid: number;
  try {
    pid = Number(readFileSync(join(folder, pidFile), 'utf8'));
    if (readlinkSync(`/proc/${pid}/cwd`) !== realpathSync(folder)) return;
  } catch {
    return;
  }
  throw inUse(dataDir, pid, `Its owner was killed; stop it with \`kill ${pid}\`.`);
}
