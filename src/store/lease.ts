import { crc32 } from 'node:zlib';
import { decode, encode } from '../base/codec.js';
import type { AnyJob, ResolvedOptions } from '../job/job.js';
import type { Packable } from '../job/packed-gates.js';
import type { CompilationResult, Improvement, Progress, StopReason } from '../job/result.js';
import { type Checkpoint, CheckpointError } from '../synthesis/driver/run.js';
import type { Connection } from './connection.js';
import { unpackJob, unpackOptions } from './packed-job.js';
import { type Failure, FORMAT_VERSION, type LogLine, PACKED_OPENING, type Row } from './records.js';
import { CLAIM, SAVE } from './scripts/leases.js';

/** A run's checkpoint, and the outcomes that are already known of the first tasks of its next batch. */
export interface SavedWork {
  run: Checkpoint;
  outcomes: unknown[];
}

/** How long it took to check and store the last result, and at which second of work. */
export interface Showing {
  ms: number;
  seconds: number;
}

/** What a worker has to write. */
export interface Update {
  /** Ends the turn. */
  status?: 'queued' | 'completed' | 'failed' | 'cancelled';
  error?: Failure;
  progress?: Progress;
  result?: Packable<CompilationResult>;
  /** What showing the result cost, for the next turn and for a cancel. */
  showing?: Showing;
  /** Why it completed, when the result that is stored already stays. */
  stopReason?: StopReason;
  improvements?: Improvement[];
  checkpoint?: SavedWork;
  /** Whether the checkpoint is further on than the one that this turn began with. */
  advanced?: boolean;
  options?: ResolvedOptions;
  warning?: string;
  log?: { lines: LogLine[]; dropped: number };
  workMs: number;
  sliceOver?: boolean;
}

/** What to do next or, for an update that ends the turn, the status that the compilation now has. */
export type Verdict = 'lost' | 'continue' | 'cancel' | 'yield' | 'renew' | NonNullable<Update['status']>;

function checksum(text: string): string {
  return crc32(text).toString(16).padStart(8, '0');
}

/** A checksum comes first, since a changed digit would still decode. */
function sealCheckpoint(checkpoint: SavedWork): string {
  const text = encode(checkpoint);
  return checksum(text) + text;
}

/** Packed gates have a field of their own, so that the rest can be read without them. */
function resultFields(result: Packable<CompilationResult>): { result: string; gates?: string } {
  const rest = { ...result, stop_reason: undefined };
  if (typeof result.gates !== 'string') return { result: JSON.stringify(rest) };
  return { result: PACKED_OPENING + JSON.stringify({ ...rest, gates: undefined }).slice(1), gates: result.gates };
}

/** A worker's hold on one compilation, for one turn. */
export class Lease {
  /** How many workers were lost on it since it last advanced. */
  readonly crashes: number;
  readonly resumes: number;
  /** What callers see now. */
  readonly progress: Progress | undefined;
  readonly showing: Showing | undefined;
  /** The length of the last checkpoint that this lease wrote. */
  checkpointCharacters = 0;

  private constructor(
    private readonly connection: Connection,
    readonly id: string,
    readonly token: string,
    private readonly row: Row,
  ) {
    const [progress, crashes, resumes, showing] = row.slice(4);
    this.showing = showing ? JSON.parse(showing) : undefined;
    this.progress = progress ? JSON.parse(progress) : undefined;
    this.crashes = Number(crashes);
    this.resumes = Number(resumes);
  }

  /** Undefined when nothing waits, or the turn's lock has already lapsed. */
  static async claim(connection: Connection, turn: string, token: string, worker: string): Promise<Lease | undefined> {
    const reply = await connection.run<[id: string, row: Row] | null>(CLAIM, { turn, token, worker });
    return reply ? new Lease(connection, reply[0], token, reply[1]) : undefined;
  }

  job(): AnyJob {
    const [format, job, options] = this.row as string[];
    if (Number(format) > FORMAT_VERSION) {
      throw new Error(`it is stored in format ${format} and this worker reads up to ${FORMAT_VERSION}; upgrade it`);
    }
    return unpackJob({ job, options: unpackOptions(options) });
  }

  /** Throws a CheckpointError for one that is damaged. */
  checkpoint(): SavedWork | undefined {
    const sealed = this.row[3];
    if (sealed === null) return undefined;
    const text = sealed.slice(8);
    if (text && checksum(text) === sealed.slice(0, 8)) return decode<SavedWork>(text);
    throw new CheckpointError('The checkpoint is damaged: its checksum does not match.');
  }

  /** Serialises the update before it returns. */
  save(update: Update): Promise<Verdict> {
    const json = (value: unknown): string | undefined => (value === undefined ? undefined : JSON.stringify(value));
    const { result, checkpoint, log } = update;
    const sealed = checkpoint && sealCheckpoint(checkpoint);
    if (sealed) this.checkpointCharacters = sealed.length;
    return this.connection.run<Verdict>(SAVE, {
      id: this.id,
      token: this.token,
      status: update.status,
      stop_reason: update.status === 'completed' ? (result?.stop_reason ?? update.stopReason) : undefined,
      error: json(update.error),
      progress: json(update.progress),
      ...(result && resultFields(result)),
      showing: json(update.showing),
      improvements: update.improvements?.length ? json(update.improvements) : undefined,
      checkpoint: sealed,
      advanced: checkpoint && update.advanced ? 1 : undefined,
      options: json(update.options),
      warning: json(update.warning),
      lines: log?.lines.map(json).join('\n') || undefined,
      dropped: log?.dropped,
      work_ms: Math.round(update.workMs),
      slice_over: update.sliceOver ? 1 : undefined,
    });
  }
}
