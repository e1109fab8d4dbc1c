// A lock between processes: a file that names its holder. It is JavaScript, typed in comments, because scripts/setup.js
// takes it before there is a compiler.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';

/** @typedef {{ pid: number, host: string, touchedMs: number }} Holder */

/** A lock is empty between its creation and its writing. One that stays so this long lost its holder in between. */
const WRITING_MS = 1000;

/** @type {(path: string) => Holder | undefined} */
export function readHolder(path) {
  try {
    const [pid, host = hostname()] = readFileSync(path, 'utf8').split(' ');
    return { pid: Number(pid), host, touchedMs: statSync(path).mtimeMs };
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'ENOENT') throw error;
    return undefined;
  }
}

/** Whether a process of this machine has the holder's id. @type {(holder: Holder) => boolean} */
export function isAlive({ pid, touchedMs }) {
  try {
    return pid > 0 ? process.kill(pid, 0) : Math.abs(Date.now() - touchedMs) < WRITING_MS;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'EPERM';
  }
}

/**
 * Takes the lock and returns its release, unless it has a holder that still `holds` it.
 * @type {(path: string, holds: (holder: Holder) => boolean) => (() => void) | undefined}
 */
export function tryLock(path, holds) {
  const release = () => rmSync(path, { force: true });
  const holder = readHolder(path);
  if (holder && !holds(holder)) release();
  try {
    writeFileSync(path, `${process.pid} ${hostname()}`, { flag: 'wx' });
    return release;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
    return undefined;
  }
}
