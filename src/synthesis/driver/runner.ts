/** One piece of work on a job, as plain data. */
export interface Task {
  /** A stage's name, or that of one of the driver's own tasks. */
  stage: string;
  input: unknown;
}

/** A place where one job's tasks run: this thread, a pool of threads, or other workers. */
export interface TaskRunner {
  /**
   * The outcomes in the tasks' order, or `undefined` soon after `signal` aborts. It rejects when a task throws. A runner
   * that blocks this thread keeps the timeout's timer from aborting `signal`, so it must poll `isLate` too.
   */
  run(tasks: Task[], signal?: AbortSignal, isLate?: () => boolean): Promise<unknown[] | undefined>;
  close(): void;
}
