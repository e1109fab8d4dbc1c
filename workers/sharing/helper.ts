import type { Bundle, SharedTasks } from '../../src/store/shared-tasks.js';
import type { Invitation } from '../../src/store/turn-queue.js';
import type { ThreadPool } from '../../src/threads/pool.js';
import { openThreadSlots } from './thread-slots.js';

/**
 * Runs bundles of another worker's batches for as long as they keep coming and no compilation waits for a worker.
 * Whatever it drops, the owner runs. Returns how many tasks it ran.
 */
export async function help(
  invitation: Invitation,
  shared: SharedTasks,
  pool: ThreadPool,
  signal: AbortSignal,
): Promise<number> {
  const job = await shared.job(invitation);
  if (!job) return 0;
  const { runner, count } = openThreadSlots(pool, job);
  let done = 0;
  let staying = true;

  const work = async (first?: Bundle): Promise<void> => {
    let next = first ?? (await shared.take(invitation, 'helper'));
    while (typeof next === 'object') {
      const { tasks, ...bundle } = next;
      const outcomes = await runner.run(tasks, signal);
      if (!outcomes) return;
      done += tasks.length;
      next = await shared.take(invitation, 'helper', { ...bundle, seat: invitation.seat, outcomes });
    }
    if (next === 'leave') staying = false;
  };

  try {
    let first: Bundle | undefined;
    do {
      await Promise.all(Array.from({ length: count }, (_, slot) => work(slot === 0 ? first : undefined)));
      first = staying && !signal.aborted ? await shared.linger(invitation) : undefined;
    } while (first);
    return done;
  } finally {
    runner.close();
  }
}
