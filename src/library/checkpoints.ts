import { createHash } from 'node:crypto';
import { InputError } from '../input-error.js';
import type { Job } from '../synthesis/job.js';
import type { Checkpoint } from '../synthesis/run.js';
import { decode, encode } from './codec.js';
import { readIfPresent, writeAtomically } from './files.js';

/** Keeps one text: the latest state of one compilation. */
export interface CheckpointStore {
  load(): string | undefined | null | Promise<string | undefined | null>;
  save(text: string): unknown;
}

/** A run's state, with what is needed to continue the same run. */
export interface SavedRun {
  format: 1;
  fingerprint: string;
  seed: number;
  beams: number;
  state: Checkpoint;
}

export function fileCheckpoint(path: string): CheckpointStore {
  return { load: () => readIfPresent(path), save: (text) => writeAtomically(path, text) };
}

/** Names the work, leaving out the options that may change between its sittings and those saved beside it. */
export function fingerprint({ target, options, start }: Job): string {
  const work = { ...options, timeout: 0, threads: 0, workers: 0, verbosity: 0, seed: 0, beams: 0 };
  return createHash('sha256')
    .update(encode([target, work, start]))
    .digest('hex');
}

/** The saved run, or `undefined` for text that is damaged. Another compilation's is refused, so that it is not overwritten. */
export function readSavedRun(text: string, job: Job, seedWasGiven: boolean): SavedRun | undefined {
  let saved: SavedRun;
  try {
    saved = decode(text);
    if (typeof saved.fingerprint !== 'string') return undefined;
  } catch {
    return undefined;
  }
  const { seed, beams } = job.options;
  const isSameRun = (!seedWasGiven || seed === saved.seed) && (beams < 0 || beams === saved.beams);
  if (saved.format === 1 && saved.fingerprint === fingerprint(job) && isSameRun) return saved;
  throw new InputError(
    'impossible',
    'checkpoint_mismatch',
    'The checkpoint was saved for another target, other options or a later version. Repeat those (timeout and threads may differ), or delete it to start anew.',
  );
}
