import { createHash } from 'node:crypto';
import { decode, encode } from '../base/codec.js';
import { impossible } from '../base/input-error.js';
import type { AnyJob } from '../job/job.js';
import type { Checkpoint } from '../synthesis/driver/run.js';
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

const OPENING = '{"format":1,"fingerprint":"';

export function fileCheckpoint(path: string): CheckpointStore {
  return { load: () => readIfPresent(path), save: (text) => writeAtomically(path, text) };
}

/** Names the work, leaving out the options that may change between its sittings and those saved beside it. */
export function fingerprint({ target, options, start }: AnyJob): string {
  const work = { ...options, timeout: 0, threads: 0, workers: 0, verbosity: 0, seed: 0, beams: 0 };
  // Checkpoints were saved before these three existed. The defaults mean what those did, and the weight follows from the rest.
  const layout = options.layout === 'fixed' ? undefined : options.layout;
  const barriers = options.barriers === 'drop' ? undefined : options.barriers;
  return createHash('sha256')
    .update(encode([{ ...target, inputWeight: undefined }, { ...work, layout, barriers }, start]))
    .digest('hex');
}

function mismatch(finding: string, remedy: string): never {
  throw impossible('checkpoint_mismatch', `The checkpoint ${finding}. ${remedy}, or delete it to start anew.`);
}

/** The saved run, or `undefined` for one that is damaged. Any other text is refused, so that it is not overwritten. */
export function readSavedRun(text: string, job: AnyJob, seedWasGiven: boolean): SavedRun | undefined {
  if (!OPENING.startsWith(text.slice(0, OPENING.length))) {
    mismatch('holds something else, or is from a later version', 'Choose another place for it');
  }
  let saved: SavedRun;
  try {
    saved = decode(text);
  } catch {
    return undefined;
  }
  const { seed, beams } = job.options;
  const isSameRun = (!seedWasGiven || seed === saved.seed) && (beams < 0 || beams === saved.beams);
  if (saved.fingerprint === fingerprint(job) && isSameRun) return saved;
  return mismatch('was saved for another target or other options', 'Repeat those (timeout and threads may differ)');
}
