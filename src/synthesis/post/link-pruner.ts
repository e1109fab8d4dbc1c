import { type Ansatz, weightOf } from '../../ansatz/ansatz.js';
import { withoutLink } from '../../ansatz/edit-links.js';
import { ansatzOf } from '../stage/candidate.js';
import type { Candidate } from '../stage/stage.js';
import type { Draft, Pruner } from './pruning.js';
import { refitAnsatz } from './refit.js';

function draftOf(candidate: Candidate, ansatz: Ansatz | undefined): Draft<Ansatz | undefined> {
  return { candidate, work: ansatz, places: ansatz?.links.map((_, position) => position) ?? [] };
}

/** Removes a link of an ansatz, alone or with the next one on the same pair: many gates are needless only in twos. */
export const linkPruner: Pruner<Ansatz | undefined> = {
  open: (candidate, context) => draftOf(candidate, ansatzOf(candidate, context)),
  remove({ work }, place, attempt, context): Draft<Ansatz | undefined> | undefined {
    if (!work) return undefined;
    const { device } = context;
    const pairOf = (link: number): number => (1 << device.links[link].a) | (1 << device.links[link].b);
    const shorter = withoutLink(device, work, place);
    const twin = shorter.links.findIndex((link, i) => i >= place && pairOf(link) === pairOf(work.links[place]));
    const fit =
      refitAnsatz(shorter, attempt, context) ??
      (twin < 0 ? undefined : refitAnsatz(withoutLink(device, shorter, twin), attempt, context));
    if (!fit) return undefined;
    const { ansatz, distance } = fit;
    return draftOf({ ansatz, distance, weight: weightOf(device, ansatz.links) }, ansatz);
  },
};
