// `auto` beside BQSKit, qsearch and Qiskit, on a line.
import type { Matrix } from '../../src/linalg/matrix.js';
import { using } from '../children.js';
import { hasRustCore, type PeerName, type Peers } from '../peers.js';
import { ABSENT, atLeast, countRange, duration, everyRow, peerCell, times } from '../report/cells.js';
import { correctCounts, type Run, repeat, secondsToReach, summarisePeer } from '../runs.js';
import type { Findings, Plan, Section, Table } from '../section.js';
import { Service } from '../service.js';
import { geometricMean } from '../statistics.js';

export const RIVALS = { level1: 'BQSKit level 1', level3: 'BQSKit level 3', qsearch: 'qsearch', qiskit: 'Qiskit' };

export type Rival = keyof typeof RIVALS;

const RIVAL_NAMES = Object.keys(RIVALS) as Rival[];

export interface Race {
  theirs: Run[];
  /** The count that we were timed to: the peer's fewest or, if it returned none, ours with default options. */
  goal: number;
  ours: Run[];
}

export interface ComparisonRow {
  key: string;
  qubits: number;
  /** With default options. */
  ours: Run[];
  races: Partial<Record<Rival, Race>>;
}

async function compare(
  matrix: Matrix,
  { seeds, budgetSeconds, limitSeconds }: Plan,
  service: Service,
  peers: Peers,
  qsearch: PeerName,
): Promise<Pick<ComparisonRow, 'ours' | 'races'>> {
  const compile = (options: { goal_weight?: number }): Promise<Run[]> =>
    repeat(seeds, budgetSeconds, (seed) =>
      service.compile(matrix, 'linear', { ...options, seed, timeout: limitSeconds }),
    );
  const ours = await compile({});
  const ownCount = Math.max(...ours.map((run) => run.cnots ?? 0));
  const runsByGoal = new Map<number, Run[]>();
  const race = async (peer: PeerName, level?: number): Promise<Race> => {
    const theirs = await repeat(seeds, budgetSeconds, (seed) => peers.compile(peer, matrix, 'linear', { seed, level }));
    const goal = summarisePeer(theirs)?.cnots ?? ownCount;
    const runs = runsByGoal.get(goal) ?? (await compile({ goal_weight: goal }));
    runsByGoal.set(goal, runs);
    return { theirs, goal, ours: runs };
  };
  const races: ComparisonRow['races'] = { qiskit: await race('qiskit'), level1: await race('bqskit', 1) };
  // The two exhaustive searches are tried only where BQSKit's quickest level finished.
  if (races.level1?.theirs.some((run) => !run.limited)) {
    races.level3 = await race('bqskit', 3);
    races.qsearch = await race(qsearch);
  }
  return { ours, races };
}

function speedUp({ theirs, goal, ours }: Race): number {
  return (summarisePeer(theirs)?.seconds ?? Number.NaN) / secondsToReach(ours, goal);
}

function finished({ theirs }: Race): boolean {
  return summarisePeer(theirs)?.cnots !== undefined;
}

/** Geometric means over the targets that the peer finished, and over all, with the limit as its time on the rest. */
export function meanSpeedUps(rows: ComparisonRow[], rival: Rival): { finished: number; all: number } {
  const races = rows.flatMap((row) => row.races[rival] ?? []);
  return { finished: geometricMean(races.filter(finished).map(speedUp)), all: geometricMean(races.map(speedUp)) };
}

/** The peer's figures over ours with default options: geometric means over the targets that it finished. */
export function againstDefaults(rows: ComparisonRow[], rival: Rival): { count: number; cnots: number; time: number } {
  const ratios = rows.flatMap(({ ours, races }) => {
    const peer = summarisePeer(races[rival]?.theirs);
    if (peer?.cnots === undefined) return [];
    return { cnots: peer.cnots / Math.max(...correctCounts(ours)), time: peer.seconds / secondsToReach(ours) };
  });
  const mean = (what: 'cnots' | 'time'): number => geometricMean(ratios.map((ratio) => ratio[what]));
  return { count: ratios.length, cnots: mean('cnots'), time: mean('time') };
}

function summary(rows: ComparisonRow[]): Table {
  return {
    caption: "The peer's figure over ours, as a geometric mean where it finished.",
    head: [
      'Peer',
      'Finished',
      'CNOTs, defaults',
      'Time, defaults',
      'Time, told its count',
      'Same, unfinished included',
    ],
    rows: RIVAL_NAMES.flatMap((rival) => {
      const tried = rows.filter(({ races }) => races[rival]).length;
      const { count, cnots, time } = againstDefaults(rows, rival);
      const told = meanSpeedUps(rows, rival);
      const ratios = [cnots, time, told.finished, told.all].map((ratio) => times(ratio));
      return tried > 0 ? [[RIVALS[rival], `${count} of ${tried}`, ...ratios]] : [];
    }),
  };
}

function tables(rows: ComparisonRow[]): Table[] {
  const ownCell = ({ ours }: ComparisonRow): string =>
    `${countRange(ours)} in ${duration(secondsToReach(ours))}${ours.some((run) => run.limited) ? ' (limit)' : ''}`;
  const raceCell = (race: Race | undefined): string => {
    if (!race) return ABSENT;
    const seconds = secondsToReach(race.ours, race.goal);
    if (seconds === Infinity) return `${race.goal} not reached`;
    return `${race.goal} in ${duration(seconds)}: ${times(speedUp(race), summarisePeer(race.theirs)?.lowerBound)}`;
  };
  return [
    summary(rows),
    {
      caption: 'CNOTs and time with default options.',
      detail: true,
      head: ['Target', 'Qubits', 'Gatewright', ...Object.values(RIVALS)],
      rows: rows.map((row) => [
        row.key,
        row.qubits,
        ownCell(row),
        ...RIVAL_NAMES.map((rival) => peerCell(summarisePeer(row.races[rival]?.theirs))),
      ]),
    },
    {
      caption: "Our time to each peer's count, and the speed-up over that peer.",
      detail: true,
      head: ['Target', ...Object.values(RIVALS)],
      rows: rows.map((row) => [row.key, ...RIVAL_NAMES.map((rival) => raceCell(row.races[rival]))]),
    },
  ];
}

function isNoLonger({ ours, races }: ComparisonRow): boolean {
  const counts = [races.level1, races.level3].map((race) => summarisePeer(race?.theirs)?.cnots ?? Infinity);
  return Math.max(...correctCounts(ours)) <= Math.min(...counts);
}

function comparison(name: string, sizes: number[], leastSpeedUp?: number): Section<ComparisonRow> {
  const label = `${sizes.join(' and ')} qubits`;
  return {
    name,
    title: `The peers on a line of ${label}`,
    measure: (plan, save, peers) =>
      using(Service.start(), async (service) => {
        const qsearch = hasRustCore() ? 'qsearch-rust' : 'qsearch-python';
        for (const { name: key, qubits, matrix } of plan.targets) {
          if (!sizes.includes(qubits) || !plan.wanted(key)) continue;
          save({ key, qubits, ...(await compare(matrix, plan, service, peers, qsearch)) });
        }
      }),
    present(rows): Findings {
      const means = Object.values(meanSpeedUps(rows, 'level1')).filter((mean) => !Number.isNaN(mean));
      const speed = leastSpeedUp
        ? [atLeast(`Speed to BQSKit level 1's count, ${label}`, Math.min(...means), leastSpeedUp)]
        : [];
      const answered = rows.filter(({ races }) => races.level1 && finished(races.level1));
      const counts = everyRow(
        `No more CNOTs than BQSKit levels 1 and 3 where they finish, ${label}`,
        answered,
        isNoLonger,
      );
      return { goals: [...speed, ...counts], tables: tables(rows) };
    },
  };
}

export const peers = comparison('peers', [3, 4], 50);
export const peers5 = comparison('peers5', [5]);
