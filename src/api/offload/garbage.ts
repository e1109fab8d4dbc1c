// A thread's resource limits bound its heap, but not dead buffers, which V8 lets pile up, so they are collected by hand.
// The API's peak resident memory on Node 20, when 16 callers each upload a matrix as 7.6 MB of text: 252 MB as it is,
// 294 without `favourMemory`, 309 with nothing of this file, and 296 with a new thread for each piece of work instead.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isRecord } from '../body/json.js';

const COLLECT_AFTER_BYTES = 16 * 1024 * 1024;

let collector: (() => void) | undefined;
let uncollectedBytes = 0;
let favouring = 0;

export function collectGarbage(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc');
  collector?.();
  uncollectedBytes = 0;
}

/** Until each `on` has been taken back, V8 keeps the heaps of the whole process tight, at some cost in speed. */
export function favourMemory(on: boolean): void {
  favouring += on ? 1 : -1;
  setFlagsFromString(favouring > 0 ? '--optimize-for-size' : '--no-optimize-for-size');
  if (on) collectGarbage();
}

/** Counts data that will soon be garbage. */
export function noteGarbage(bytes: number): void {
  uncollectedBytes += bytes;
  if (uncollectedBytes >= COLLECT_AFTER_BYTES) collectGarbage();
}

/** The length of the text in an operation's input or output. All that is large in those is text or its bytes, at most two levels down. */
export function textLength(value: unknown, levels = 2): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (levels === 0 || !isRecord(value)) return 0;
  return Object.values(value).reduce((sum: number, member) => sum + textLength(member, levels - 1), 0);
}
