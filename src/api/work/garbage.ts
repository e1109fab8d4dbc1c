// V8 lets hundreds of megabytes of dead buffers and long strings pile up before it looks at them, so after large data
// has passed through a thread, the garbage is collected by hand.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const COLLECT_AFTER_BYTES = 16 * 1024 * 1024;

let collector: (() => void) | undefined;
let uncollectedBytes = 0;

export function collectGarbage(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc');
  collector?.();
  uncollectedBytes = 0;
}

/** Counts data that will soon be garbage. */
export function noteGarbage(bytes: number): void {
  uncollectedBytes += bytes;
  if (uncollectedBytes >= COLLECT_AFTER_BYTES) collectGarbage();
}
