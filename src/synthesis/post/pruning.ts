import { deriveSeed, seededRandom } from '../../base/random.js';
import { distanceBar, finishedWith, requirePrevious, type Status } from '../stage/candidate.js';
import type { Candidate, Context, Stage } from '../stage/stage.js';
import type { Attempt } from './refit.js';

/** Fixed, so that the result depends on neither threads nor `beams`. */
const PLACES_PER_BATCH = 4;

/** A candidate with what its pruner needs in order to work on it. */
export interface Draft<Work> {
  candidate: Candidate;
  work: Work;
  /** The places where something might be removed, ascending. */
  places: number[];
}

export interface Pruner<Work> {
  open(candidate: Candidate, context: Context): Draft<Work>;
  /** The draft without what is at `place`, if a refit brings it under the bar. It must be smaller than it was. */
  remove(draft: Draft<Work>, place: number, attempt: Attempt, context: Context): Draft<Work> | undefined;
}

interface PruningState<Work> {
  previous: Candidate;
  draft?: Draft<Work>;
  /** The least place that this sweep has yet to try. */
  cursor: number;
  sweepGained: boolean;
  fits: number;
}

type PruningTask<Work> = { previous: Candidate } | { draft: Draft<Work>; place: number; bar: number; seed: number };

function nextPlaces<Work>({ draft, cursor }: PruningState<Work>): number[] {
  return draft?.places.filter((place) => place >= cursor).slice(0, PLACES_PER_BATCH) ?? [];
}

/** Sweeps over a circuit's places, keeping each removal that a refit makes good, until a whole sweep finds none. */
export function pruningStage<Work>(
  pruner: Pruner<Work>,
): Stage<PruningState<Work>, PruningTask<Work>, Draft<Work> | null> {
  return {
    start: (_, previous) => ({ previous: requirePrevious(previous), cursor: 0, sweepGained: false, fits: 0 }),
    propose(state, context): PruningTask<Work>[] {
      const { previous, draft, fits } = state;
      if (!draft) return [{ previous }];
      const bar = distanceBar(previous, context);
      const { seed } = context.job.options;
      return nextPlaces(state).map((place) => ({ draft, place, bar, seed: deriveSeed(seed, fits, place) }));
    },
    run(task, context, stopped): Draft<Work> | null {
      if ('previous' in task) return pruner.open(task.previous, context);
      const attempt = { bar: task.bar, random: seededRandom(task.seed), stopped };
      return pruner.remove(task.draft, task.place, attempt, context) ?? null;
    },
    absorb(state, outcomes, _, log): PruningState<Work> {
      const places = nextPlaces(state);
      const first = outcomes.findIndex((outcome) => outcome !== null);
      state.draft = outcomes[first] ?? state.draft;
      if (places.length === 0) return state;
      state.fits += places.length;
      state.cursor = first < 0 ? places[places.length - 1] + 1 : places[first];
      if (first >= 0) {
        state.sweepGained = true;
        log(2, `Removed a gate: weight ${state.draft?.candidate.weight}`);
      }
      if (state.sweepGained && nextPlaces(state).length === 0) Object.assign(state, { cursor: 0, sweepGained: false });
      return state;
    },
    status(state, context): Status {
      const best = state.draft?.candidate ?? state.previous;
      const isOver = state.draft && nextPlaces(state).length === 0;
      return { best, fits: state.fits, stop: isOver ? finishedWith(best, context) : undefined };
    },
  };
}
