import { parentPort, workerData } from 'node:worker_threads';
import { loadPlugins } from '../../plugins/load.js';
import { openBody } from '../body/open.js';
import { asRefusal } from '../problem.js';
import { collectGarbage, noteGarbage, textLength } from './garbage.js';
import { perform } from './operations.js';
import type { Order, ThreadReply } from './side-thread.js';

const extensions = await loadPlugins(workerData);

async function answer({ name, input, body }: Order): Promise<ThreadReply> {
  try {
    return { value: perform(name, input, { extensions, body: await openBody(body) }) };
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) return { failure: error instanceof Error ? `${error.stack}` : String(error) };
    const { status, code, message, headers } = refusal;
    return { refusal: { status, code, message, headers } };
  }
}

parentPort?.on('message', async (order: Order) => {
  const reply = await answer(order);
  // A large reply is copied several times from here on: what it was made from goes first.
  noteGarbage(4 * textLength('value' in reply && reply.value));
  const bytes = 'value' in reply && reply.value instanceof Uint8Array ? [reply.value.buffer as ArrayBuffer] : [];
  parentPort?.postMessage(reply, bytes);
  // What one piece of work leaves behind would otherwise lie under the next.
  setImmediate(collectGarbage);
});
