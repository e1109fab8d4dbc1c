import type { CompilationResult, Progress } from '../job/result.js';

/** Keeps a caller's text from moving the cursor or recolouring the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

/** All that `compile` says on standard error. A terminal gets one line that is kept up to date, a file a line for each gain. */
export class Reporter {
  private readonly quiet: boolean;
  private readonly live: boolean = Boolean(process.stderr.isTTY);
  private lastBest = '';

  constructor(quiet: boolean) {
    this.quiet = quiet;
  }

  line(text: string): void {
    process.stderr.write(`${this.live ? '\r\x1b[K' : ''}${printable(text)}\n`);
  }

  note(text: string): void {
    if (!this.quiet) this.line(text);
  }

  progress({ seconds, fits, best_weight, best_distance, converged }: Progress): void {
    if (this.quiet || best_distance === null) return;
    const best = converged
      ? `weight ${best_weight}`
      : `weight ${best_weight} at distance ${best_distance.toExponential(1)}`;
    const text = `${seconds.toFixed(2)} s, ${fits} fits: ${best}`;
    if (this.live) process.stderr.write(`\r\x1b[K${text}`);
    else if (best !== this.lastBest) this.line(text);
    this.lastBest = best;
  }

  summary({ converged, stop_reason, weight, distance, seconds, seed }: CompilationResult): void {
    if (this.quiet && converged) return;
    const figures = `weight ${weight}, distance ${distance.toExponential(1)}, ${seconds.toFixed(2)} s, seed ${seed}`;
    this.line(`${converged ? 'Converged' : 'Not converged'} (${stop_reason}): ${figures}.`);
  }
}
