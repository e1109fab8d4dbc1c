import type { AnyJob } from '../job/job.js';
import type { Task } from '../synthesis/driver/runner.js';

/** The cells of a batch's shared `control`: the next task that nobody has claimed, and a flag to stop. */
export const NEXT_TASK = 0;
export const STOP = 1;

export type ToThread =
  | {
      kind: 'batch';
      batch: number;
      session: number;
      /** Sent with a session's first batch only. */
      job?: AnyJob;
      tasks: Task[];
      control: Int32Array;
    }
  | { kind: 'close'; session: number };

export type FromThread =
  | { kind: 'ready' }
  | { kind: 'done'; batch: number; outcomes: [index: number, outcome: unknown][] }
  | {
      kind: 'failed';
      batch: number;
      error: { message: string; stack?: string; input?: { kind: string; code: string } };
    };
