import { spawnSync } from 'node:child_process';
import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isAlive, readHolder, tryLock } from '../../src/base/pid-lock.js';
import { scratchFolder } from '../library/scratch.js';

const lockPath = () => join(scratchFolder(), 'lock');

test('a lock has one holder until it is released', () => {
  const path = lockPath();
  const release = tryLock(path, isAlive);
  expect(readHolder(path)).toMatchObject({ pid: process.pid, host: hostname() });
  expect(tryLock(path, isAlive)).toBeUndefined();
  release();
  expect(existsSync(path)).toBe(false);
});

test('one that gives only an id is of this machine, and is taken over once that process has ended', () => {
  const path = lockPath();
  writeFileSync(path, String(process.ppid));
  expect(readHolder(path)).toMatchObject({ pid: process.ppid, host: hostname() });
  expect(tryLock(path, isAlive)).toBeUndefined();
  writeFileSync(path, String(spawnSync(process.execPath, ['--version']).pid));
  expect(tryLock(path, isAlive)).toBeTypeOf('function');
});

test('one that was left empty is taken over', () => {
  const path = lockPath();
  writeFileSync(path, '');
  utimesSync(path, 1, 1);
  expect(tryLock(path, isAlive)).toBeTypeOf('function');
});
