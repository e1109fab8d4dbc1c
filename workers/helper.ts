import type { Parcel, SharedTasks } from '../src/store/shared-tasks.js';
import type { Invitation } from '../src/store/turn-queue.js';
import type { ThreadPool } from '../src/threads/pool.js';
import { openLanes } from './lanes.js';

/**
 * Runs parcels of another worker's batches for as long as they keep coming and no compilation waits for a worker.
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
  const { runner, count } = openLanes(pool, job);
  let done = 0;
  let staying = true;

  const work = async (first?: Parcel): Promise<void> => {
    let next = first ?? (await shared.take(invitation, 'helper'));
    while (typeof next === 'object') {
      const { tasks, ...parcel } = next;
      const outcomes = await runner.run(tasks, signal);
      if (!outcomes) return;
      done += tasks.length;
      next = await shared.take(invitation, 'helper', { ...parcel, seat: invitation.seat, outcomes });
    }
    if (next === 'leave') staying = false;
  };

  try {
    let first: Parcel | undefined;
    do {
      await Promise.all(Array.from({ length: count }, (_, lane) => work(lane === 0 ? first : undefined)));
      first = staying && !signal.aborted ? await shared.linger(invitation) : undefined;
    } while (first);
    return done;
  } finally {
    runner.close();
  }
}
