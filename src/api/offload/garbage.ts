// A thread's resource limits bound its heap, but not dead buffers, which V8 lets pile up, so they are collected by hand.
// The API's peak resident memory on Node 20, when 16 callers each upload a matrix as 7.6 MB of text: 252 MB as it is,
// 294 without `countThread`, 309 with nothing of this file, and 296 with a new thread for each piece of work instead.
import { setFlagsFromString } from 'node:v8';
import { collect } from '../../base/collect.js';
import { isRecord } from '../body/json.js';

const COLLECT_AFTER_BYTES = 16 * 1024 * 1024;

export type Favoured = 'memory' | 'speed';

let uncollectedBytes = 0;
const threadsFavouring: Record<Favoured, number> = { memory: 0, speed: 0 };

export function collectGarbage(): void {
  collect();
  uncollectedBytes = 0;
}

/**
 * Counts a thread that starts or ends. While all favour memory, V8 keeps the heaps of the whole process tight. That would
 * make writing a million gates three times as slow.
 */
export function countThread(favoured: Favoured, change: 1 | -1): void {
  threadsFavouring[favoured] += change;
  const isTight = threadsFavouring.memory > 0 && threadsFavouring.speed === 0;
  setFlagsFromString(isTight ? '--optimize-for-size' : '--no-optimize-for-size');
  if (change > 0) collectGarbage();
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
