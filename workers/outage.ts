import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage } from '../src/store/errors.js';

const RETRY_MS = 200;

/** Repeats a command while Redis is away or full. Once `closing` has aborted, the next failure is thrown. */
export async function despiteOutage<Reply>(command: () => Promise<Reply>, closing: AbortSignal): Promise<Reply> {
  for (;;) {
    try {
      return await command();
    } catch (error) {
      if (!isOutage(error) || closing.aborted) throw error;
      await sleep(RETRY_MS);
    }
  }
}
