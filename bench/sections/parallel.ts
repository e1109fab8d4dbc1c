// The same work on one thread or worker, and on two.
import { isDeepStrictEqual } from 'node:util';
import { namedUnitary } from '../../src/circuit/named.js';
import { using } from '../children.js';
import { atLeast, duration, everyRow, times } from '../report/cells.js';
import type { Findings, Section } from '../section.js';
import { type Finished, requestBody, Service } from '../service.js';
import { lowMedian } from '../statistics.js';

interface ParallelRow {
  key: string;
  /** The least speed-up wanted, if this row has a goal. */
  goal?: number;
  fits: number;
  /** Seconds in each round. */
  one: number[];
  two: number[];
  /** Whether every round made as many fits and gave the same gates. */
  sameWork: boolean;
}

/** A seeded search that ends at its weight limit, so that its work does not depend on the clock. */
function exhaustiveSearch(qubits: number, weightLimit: number, options: Record<string, number>): string {
  const target = namedUnitary('qft', { qudits: qubits });
  return requestBody(target, 'linear', { compiler: 'search', weight_limit: weightLimit, seed: 1, ...options });
}

function workDone({ status, progress, result }: Finished): unknown {
  if (!result || result.stop_reason === 'timeout')
    throw new Error(`A fixed search did not finish its work (${status}).`);
  return [progress.fits, result.gates];
}

/** Takes turns between the two, after one untimed round of each. */
async function compare(rounds: number, run: (count: 1 | 2) => Promise<Finished[]>): Promise<Omit<ParallelRow, 'key'>> {
  const first = await run(1);
  await run(2);
  const row = { one: [] as number[], two: [] as number[], sameWork: true };
  for (let round = 0; round < rounds; round++) {
    for (const count of [1, 2] as const) {
      const startMs = performance.now();
      const finished = await run(count);
      row[count === 1 ? 'one' : 'two'].push((performance.now() - startMs) / 1000);
      row.sameWork &&= isDeepStrictEqual(finished.map(workDone), first.map(workDone));
    }
  }
  return { ...row, fits: first.reduce((sum, { progress }) => sum + progress.fits, 0) };
}

function presenter(unit: string): (rows: ParallelRow[]) => Findings {
  const speedUp = ({ one, two }: ParallelRow): number => lowMedian(one) / lowMedian(two);
  return (rows) => ({
    goals: [
      ...rows.flatMap((row) => (row.goal ? atLeast(`Two ${unit}s over one, ${row.key}`, speedUp(row), row.goal) : [])),
      ...everyRow(`One ${unit} and two make the same fits and circuits`, rows, (row) => row.sameWork),
    ],
    notes: rows.flatMap((row) => (row.goal ? [] : `Speed-up of ${row.key}: ${times(speedUp(row))}.`)),
    tables: [
      {
        detail: true,
        head: ['Work', 'Fits', `One ${unit}`, `Two ${unit}s`, 'Speed-up'],
        rows: rows.map((row) => [
          row.key,
          row.fits,
          duration(lowMedian(row.one)),
          duration(lowMedian(row.two)),
          times(speedUp(row)),
        ]),
      },
    ],
  });
}

const WIDE = { beams: 64 };

export const threads: Section<ParallelRow> = {
  name: 'threads',
  title: 'Two threads against one',
  measure: ({ quick }, save) =>
    using(Service.start(), async (service) => {
      const measure = (options: Record<string, number>): Promise<Omit<ParallelRow, 'key'>> =>
        compare(quick ? 1 : 15, async (count) => [
          await service.finish(exhaustiveSearch(4, quick ? 5 : 7, { ...options, threads: count })),
        ]);
      save({ key: 'a 4-qubit search', goal: 1.6, ...(await measure({})) });
      save({ key: `the search with ${WIDE.beams} beams`, ...(await measure(WIDE)) });
    }),
  present: presenter('thread'),
};

export const scaling: Section<ParallelRow> = {
  name: 'scaling',
  title: 'Two one-thread workers against one',
  measure: ({ quick }, save) =>
    using(Service.start({ workers: 1, threads: 1 }), (single) =>
      using(Service.start({ workers: 2, threads: 1 }), async (double) => {
        const measure = (bodies: (workers: number) => string[]): Promise<Omit<ParallelRow, 'key'>> =>
          compare(quick ? 1 : 5, (count) =>
            Promise.all(bodies(count).map((body) => (count === 1 ? single : double).finish(body))),
          );
        const batch = Array.from({ length: quick ? 8 : 40 }, (_, seed) =>
          requestBody(namedUnitary('toffoli'), 'linear', { seed }),
        );
        const shared = (options: Record<string, number>): Promise<Omit<ParallelRow, 'key'>> =>
          measure((workers) => [exhaustiveSearch(5, quick ? 4 : 5, { ...options, workers })]);
        save({ key: `a batch of ${batch.length} compilations`, goal: 1.7, ...(await measure(() => batch)) });
        save({ key: 'one 5-qubit search with `workers: 2`', goal: 1.5, ...(await shared({})) });
        save({ key: `the search with ${WIDE.beams} beams`, ...(await shared(WIDE)) });
        const apart = [1, 1].map((workers) => exhaustiveSearch(5, 4, { workers }));
        save({ key: 'two equal searches that share nothing', ...(await measure(() => apart)) });
      }),
    ),
  present: presenter('worker'),
};
