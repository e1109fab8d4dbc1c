// The program of one compute thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../base/input-error.js';
import type { AnyJob } from '../job/job.js';
import { loadPlugins } from '../plugins/load.js';
import { type AnyContext, contextOf } from '../synthesis/driver/stages.js';
import { executeTask } from '../synthesis/driver/tasks.js';
import { trimHeap } from './heap.js';
import { type FromThread, NEXT_TASK, STOP, type ToThread } from './messages.js';
import { warmUp } from './warm-up.js';

const port = parentPort as MessagePort;
const extensions = await loadPlugins(workerData.plugins);
const sessions = new Map<number, { job: AnyJob; context?: AnyContext }>();

function reply(message: FromThread): void {
  port.postMessage(message);
}

function runBatch({ batch, session: id, job, tasks, control }: Extract<ToThread, { kind: 'batch' }>): void {
  const session = sessions.get(id) ?? { job: job as AnyJob };
  sessions.set(id, session);
  const stopped = (): boolean => Atomics.load(control, STOP) !== 0;
  const outcomes: [number, unknown][] = [];
  try {
    while (!stopped()) {
      const index = Atomics.add(control, NEXT_TASK, 1);
      if (index >= tasks.length) break;
      session.context ??= contextOf(session.job, extensions);
      outcomes.push([index, executeTask(tasks[index], session.context, stopped)]);
    }
    reply({ kind: 'done', batch, outcomes: stopped() ? [] : outcomes });
  } catch (thrown) {
    const { message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    const input = thrown instanceof InputError ? { kind: thrown.kind, code: thrown.code } : undefined;
    reply({ kind: 'failed', batch, error: { message, stack, input } });
  }
}

port.on('message', (message: ToThread) => {
  if (message.kind === 'close') sessions.delete(message.session);
  else runBatch(message);
  setImmediate(trimHeap);
});
warmUp();
reply({ kind: 'ready' });
