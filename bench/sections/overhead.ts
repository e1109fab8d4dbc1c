import { Queue, QueueEvents } from 'bullmq';
import { Redis } from 'ioredis';
import { namedUnitary } from '../../src/circuit/named.js';
import { startNode, using } from '../children.js';
import { atMost, duration, times } from '../report/cells.js';
import { reaches } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';
import { lowMedian, quantile } from '../statistics.js';

const QUEUE = 'empty';

interface OverheadRow {
  key: string;
  ours: number[];
  empty: number[];
}

/** Empty jobs on the same Redis, each timed from adding it to hearing that it has finished. */
async function startEmptyJobs(url: string): Promise<{ time(): Promise<number>; stop(): Promise<void> }> {
  const worker = startNode('bench/programs/empty-worker.js', [QUEUE], { REDIS_URL: url });
  await worker.line(/^ready/);
  const connection = new Redis(url, { maxRetriesPerRequest: null });
  const queue = new Queue(QUEUE, { connection });
  const events = new QueueEvents(QUEUE, { connection });
  await events.waitUntilReady();
  return {
    async time(): Promise<number> {
      const startMs = performance.now();
      await (await queue.add('nothing', {})).waitUntilFinished(events, 60_000);
      return (performance.now() - startMs) / 1000;
    },
    async stop(): Promise<void> {
      await Promise.all([worker.stop(), events.close(), queue.close()]);
      connection.disconnect();
    },
  };
}

function ratio({ ours, empty }: OverheadRow): number {
  return lowMedian(ours) / lowMedian(empty);
}

export const overhead: Section<OverheadRow> = {
  name: 'overhead',
  title: 'A trivial job against an empty BullMQ job',

  measure: ({ quick }, save) =>
    using(Service.start(), (service) =>
      using(startEmptyJobs(service.redis.url), async (emptyJobs) => {
        const jobs = quick ? 100 : 500;
        for (const key of ['pauli_x', 'cnot']) {
          const timeOurs = async (): Promise<number> => {
            const run = await service.compile(namedUnitary(key), 'linear', {});
            if (!reaches(run)) throw new Error(`${key} did not compile: ${run.fault}`);
            return run.seconds;
          };
          // Blocks, so that neither is timed while the other tidies up; the first half of them is the warm-up.
          const row: OverheadRow = { key, ours: [], empty: [] };
          while (row.ours.length < 2 * jobs) {
            for (let i = 0; i < 50; i++) row.ours.push(await timeOurs());
            for (let i = 0; i < 50; i++) row.empty.push(await emptyJobs.time());
          }
          save({ key, ours: row.ours.slice(jobs), empty: row.empty.slice(jobs) });
        }
      }),
    ),

  present(rows): Findings {
    const spread = (seconds: number[]): string[] => [0.5, 0.99].map((share) => duration(quantile(seconds, share)));
    return {
      goals: [atMost(`Time of a trivial job (${rows[0].key}) over an empty BullMQ job's`, ratio(rows[0]), 10)],
      notes: [`Median from POST to result: ${rows.map(({ key, ours }) => `${key} ${spread(ours)[0]}`).join(', ')}.`],
      tables: [
        {
          detail: true,
          head: ['Target', 'Jobs', 'POST to result, median', '99%', 'Empty job, median', '99%', 'Ratio'],
          rows: rows.map((row) => [
            row.key,
            row.ours.length,
            ...spread(row.ours),
            ...spread(row.empty),
            times(ratio(row)),
          ]),
        },
      ],
    };
  },
};
