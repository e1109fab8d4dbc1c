import type { LogLine } from '../src/store/records.js';
import { MAX_LOG_LINES } from '../src/store/scripts/prelude.js';

const MAX_LINE_LENGTH = 500;

/** The lines of a compilation's log that are not in Redis yet. */
export class LogBuffer {
  verbosity = 1;
  lines: LogLine[] = [];
  dropped = 0;

  write(verbosity: LogLine['verbosity'], message: string): void {
    if (verbosity > this.verbosity) return;
    this.lines.push({ time: new Date().toISOString(), verbosity, message: message.slice(0, MAX_LINE_LENGTH) });
    if (this.lines.length < 2 * MAX_LOG_LINES) return;
    this.lines = this.lines.slice(MAX_LOG_LINES);
    this.dropped += MAX_LOG_LINES;
  }

  clear(): void {
    this.lines = [];
    this.dropped = 0;
  }
}
