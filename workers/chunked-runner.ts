import type { Task, TaskRunner } from '../src/synthesis/driver/runner.js';

/** Threads idle at the end of each chunk, so chunks grow until they take about this long. */
const CHUNK_MS = 500;

/**
 * Runs a wide or slow batch in chunks, between which a worker can checkpoint or give way. A run proposes a stopped batch again
 * unchanged, so the outcomes that were saved with its checkpoint need not be computed twice.
 */
export class ChunkedRunner implements TaskRunner {
  /** The outcomes of the first tasks of the present batch. */
  outcomes: unknown[] = [];
  betweenChunks: () => Promise<void> = async () => {};
  private chunk: number;

  /** `width` is how many tasks can run at once. */
  constructor(
    private readonly runner: TaskRunner,
    private readonly width: number,
  ) {
    this.chunk = 2 * width;
  }

  async run(tasks: Task[], signal?: AbortSignal): Promise<unknown[] | undefined> {
    // The final check is one task, and may come between the chunks of a batch.
    if (tasks.length <= 1) return this.runner.run(tasks, signal);
    for (;;) {
      const chunk = tasks.slice(this.outcomes.length, this.outcomes.length + this.chunk);
      const startMs = performance.now();
      const more = await this.runner.run(chunk, signal);
      if (!more) return undefined;
      const tookMs = performance.now() - startMs;
      // A search's first fits are its quickest, so only a chunk that was full shows that more would do.
      if (tookMs < CHUNK_MS && chunk.length === this.chunk) this.chunk *= 2;
      if (tookMs > 4 * CHUNK_MS) this.chunk = Math.max(this.width, Math.floor((chunk.length * 2 * CHUNK_MS) / tookMs));
      this.outcomes = this.outcomes.concat(more);
      if (this.outcomes.length >= tasks.length) return this.outcomes.splice(0);
      await this.betweenChunks();
    }
  }

  close(): void {
    this.runner.close();
  }
}
