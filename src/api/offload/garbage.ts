// V8 lets hundreds of megabytes of dead buffers and long strings pile up before it looks at them, so after large data
// has passed through a thread, the garbage is collected by hand.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isRecord } from '../body/json.js';

const COLLECT_AFTER_BYTES = 16 * 1024 * 1024;

let collector: (() => void) | undefined;
let uncollectedBytes = 0;

export function collectGarbage(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc');
  collector?.();
  uncollectedBytes = 0;
}

/** While this is on, V8 keeps the heaps of the whole process tight, at some cost in speed. */
export function favourMemory(on: boolean): void {
  setFlagsFromString(on ? '--optimize-for-size' : '--no-optimize-for-size');
  if (on) collectGarbage();
}

/** Counts data that will soon be garbage. */
export function noteGarbage(bytes: number): void {
  uncollectedBytes += bytes;
  if (uncollectedBytes >= COLLECT_AFTER_BYTES) collectGarbage();
}

/** The length of the text in an operation's input or output. All that is large in those is text, at most two levels down. */
export function textLength(value: unknown, levels = 2): number {
  if (typeof value === 'string') return value.length;
  if (levels === 0 || !isRecord(value)) return 0;
  return Object.values(value).reduce((sum: number, member) => sum + textLength(member, levels - 1), 0);
}
