import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collector: (() => void) | undefined;

/** A full collection of the calling thread's heap. */
export function collect(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc');
  collector?.();
}
