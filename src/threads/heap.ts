// Checking a circuit at the size limit leaves some 400 MB of garbage. V8 would keep it until the thread next needs as much,
// so a worker's memory would grow with its threads.
import { getHeapStatistics } from 'node:v8';
import { collect } from '../base/collect.js';

const SLACK_BYTES = 64 * 2 ** 20;

let liveBytes = 0;

function usedBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Collects once the thread holds much more than the least that it has held since it last did. */
export function trimHeap(): void {
  const used = usedBytes();
  liveBytes = Math.min(liveBytes, used);
  if (used < liveBytes + SLACK_BYTES) return;
  collect();
  liveBytes = usedBytes();
}
