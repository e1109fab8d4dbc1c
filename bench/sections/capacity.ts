// What one compilation and one busy worker cost Redis, and what that comes to in a large fleet.
import { Redis } from 'ioredis';
import { namedUnitary } from '../../src/circuit/named.js';
import { using } from '../children.js';
import { duration, figure } from '../report/cells.js';
import type { Findings, Section } from '../section.js';
import { requestBody, Service } from '../service.js';

const WORKERS = 1000;
const COMPILATIONS = 100e6;

interface Usage {
  bytes: number;
  cpuSeconds: number;
  receivedBytes: number;
}

/** For each finished compilation, or for each second of a busy worker. */
interface CapacityRow extends Usage {
  key: string;
  per: 'compilation' | 'second';
}

async function usage(redis: Redis): Promise<Usage> {
  const info = await redis.info();
  const field = (name: string): number => Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1]);
  return {
    bytes: field('used_memory'),
    cpuSeconds: field('used_cpu_sys') + field('used_cpu_user'),
    receivedBytes: field('total_net_input_bytes'),
  };
}

/** What `work` costs, for each of its `units`. */
async function costOf(redis: Redis, units: number, work: () => Promise<unknown>): Promise<Usage> {
  const before = await usage(redis);
  await work();
  const after = await usage(redis);
  const each = (what: keyof Usage): number => (after[what] - before[what]) / units;
  return { bytes: each('bytes'), cpuSeconds: each('cpuSeconds'), receivedBytes: each('receivedBytes') };
}

export const capacity: Section<CapacityRow> = {
  name: 'capacity',
  title: 'What a fleet costs Redis',

  measure: ({ quick }, save) =>
    using(Service.start(), async (service) => {
      const redis = new Redis(service.redis.url);
      const qft = (qudits: number, options: Record<string, unknown>): string =>
        requestBody(namedUnitary('qft', { qudits }), 'linear', options);
      try {
        for (const [qubits, goal_weight, full] of [
          [3, 8, 600],
          [4, 20, 200],
        ]) {
          const count = quick ? full / 4 : full;
          const cost = await costOf(redis, count, async () => {
            for (let seed = 0; seed < count; seed++) await service.finish(qft(qubits, { goal_weight, seed }));
          });
          save({ key: `${qubits}-qubit QFT`, per: 'compilation', ...cost });
        }
        const timeout = quick ? 3 : 10;
        const cost = await costOf(redis, timeout, () => service.finish(qft(5, { effort: 'max', seed: 1, timeout })));
        save({ key: '5-qubit QFT', per: 'second', ...cost });
      } finally {
        redis.disconnect();
      }
    }),

  present(rows): Findings {
    const per = (unit: CapacityRow['per']): CapacityRow[] => rows.filter((row) => row.per === unit);
    return {
      goals: [],
      tables: [
        {
          caption: 'Short compilations, one at a time. The last two columns are extrapolated.',
          head: ['Target', 'kB stored', "Redis's CPU time", 'A second on one Redis core', 'GB for 100 million'],
          rows: per('compilation').map(({ key, bytes, cpuSeconds }) => [
            key,
            figure(bytes / 1e3),
            duration(cpuSeconds),
            figure(1 / cpuSeconds),
            figure((COMPILATIONS * bytes) / 1e9),
          ]),
        },
        {
          caption:
            "One worker on a long compilation. The last two columns are extrapolated, and count an idle Redis's own load a thousand times.",
          head: [
            'Target',
            "Redis's CPU time a second",
            'kB written a second',
            'Cores for 1,000 workers',
            'MB a second',
          ],
          rows: per('second').map(({ key, cpuSeconds, receivedBytes }) => [
            key,
            duration(cpuSeconds),
            figure(receivedBytes / 1e3),
            figure(WORKERS * cpuSeconds),
            figure((WORKERS * receivedBytes) / 1e6),
          ]),
        },
      ],
    };
  },
};
