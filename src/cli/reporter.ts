import type { CompilationResult, Progress } from '../job/result.js';

/** Keeps a caller's text from moving the cursor or recolouring the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

const MAX_WIRES_LISTED = 32;

function listWires(wires: readonly number[] = []): string {
  return [...wires.slice(0, MAX_WIRES_LISTED), ...(wires.length > MAX_WIRES_LISTED ? ['…'] : [])].join(' ');
}

/** What became of a circuit that was given, and where its qubits are. */
function circuitLines({ input_weight, weight, gates, layers, qudits, ...result }: CompilationResult): string[] {
  const lines: string[] = [];
  if (input_weight !== undefined) {
    const percent = Math.round((100 * Math.abs(weight - input_weight)) / input_weight);
    const change = percent > 0 && input_weight > 0 ? ` (${percent}% ${weight < input_weight ? 'fewer' : 'more'})` : '';
    const size = `operations ${gates.length}, depth ${layers}, wires ${qudits}`;
    lines.push(`Two-qubit gates, by weight: ${input_weight} in, ${weight} out${change}; ${size}.`);
  }
  if (result.layout === 'free') {
    lines.push(
      `Initial layout: ${listWires(result.initial_layout)}`,
      `Final layout:   ${listWires(result.final_layout)}`,
    );
  }
  return lines;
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

  summary(result: CompilationResult): void {
    const { converged, stop_reason, weight, distance, distance_kind, seconds, seed } = result;
    if (this.quiet && converged) return;
    const closeness = `distance ${distance_kind === 'bound' ? 'at most ' : ''}${distance.toExponential(1)}`;
    const figures = `weight ${weight}, ${closeness}, ${seconds.toFixed(2)} s, seed ${seed}`;
    for (const line of circuitLines(result)) this.note(line);
    this.line(`${converged ? 'Converged' : 'Not converged'} (${stop_reason}): ${figures}.`);
  }
}
