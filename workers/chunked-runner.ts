import type { Task, TaskRunner } from '../src/synthesis/driver/runner.js';

/** A batch of no more tasks than this always runs whole. */
const LEAST_CHUNK = 32;

/** Threads idle at the end of each chunk, so chunks grow until they take about this long. */
const CHUNK_MS = 500;

/**
 * Runs a wide batch in chunks, between which a worker can checkpoint or give way. A run proposes a stopped batch again
 * unchanged, so the outcomes that were saved with its checkpoint need not be computed twice.
 */
export class ChunkedRunner implements TaskRunner {
  /** The outcomes of the first tasks of the present batch. */
  outcomes: unknown[] = [];
  betweenChunks: () => Promise<void> = async () => {};
  private chunk: number;

  constructor(
    private readonly runner: TaskRunner,
    threads: number,
  ) {
    this.chunk = Math.max(LEAST_CHUNK, 4 * threads);
  }

  async run(tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    if (tasks.length <= LEAST_CHUNK) return this.runner.run(tasks, signal);
    for (;;) {
      const chunk = tasks.slice(this.outcomes.length, this.outcomes.length + this.chunk);
      const startMs = performance.now();
      const more = await this.runner.run(chunk, signal);
      if (!more) return undefined;
      const tookMs = performance.now() - startMs;
      if (tookMs < CHUNK_MS && chunk.length === this.chunk) this.chunk *= 2;
      if (tookMs > 4 * CHUNK_MS) this.chunk = Math.max(LEAST_CHUNK, Math.ceil(this.chunk / 2));
      this.outcomes = this.outcomes.concat(more);
      if (this.outcomes.length >= tasks.length) return this.outcomes.splice(0);
      await this.betweenChunks();
    }
  }

  close(): void {
    this.runner.close();
  }
}
