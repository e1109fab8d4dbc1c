/** A shorter checkpoint is saved as often as asked, however slow the disk. */
const LARGE_CHARACTERS = 2 ** 20;

/** Saving holds the search up, so a large checkpoint is followed by this many times as long without one. */
const SPACING = 20;

/** The seconds of work until the next checkpoint, after one of this length that took `costSeconds` to save. */
export function checkpointPause(askedSeconds: number, characters: number, costSeconds: number): number {
  return characters > LARGE_CHARACTERS ? Math.max(askedSeconds, SPACING * costSeconds) : askedSeconds;
}
