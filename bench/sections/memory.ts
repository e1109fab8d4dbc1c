import { Redis } from 'ioredis';
import { namedUnitary } from '../../src/circuit/named.js';
import { readSettings } from '../../src/settings/settings.js';
import { keyPrefix } from '../../src/store/connection.js';
import { isFinished } from '../../src/store/records.js';
import { using } from '../children.js';
import { atMost, figure } from '../report/cells.js';
import type { Findings, Section } from '../section.js';
import { type Finished, requestBody, Service } from '../service.js';

/** The garbage collector and the circuits in hand move both figures by this much with no growth behind it. */
const TOLERANCE = 1.25;
const SAMPLE_SECONDS = 0.25;

interface MemoryRow {
  key: string;
  fits: number;
  /** Sampled through the run. */
  megabytes: number[];
  checkpointBytes: number[];
}

async function watch(service: Service, timeout: number): Promise<MemoryRow> {
  const redis = new Redis(service.redis.url);
  const body = requestBody(namedUnitary('qft', { qudits: 5 }), 'linear', { effort: 'max', seed: 1, timeout });
  const row: MemoryRow = { key: `${timeout} s`, fits: 0, megabytes: [], checkpointBytes: [] };
  try {
    let reply = await service.submit(body);
    const record = `${keyPrefix(readSettings({}))}:c:${reply.id}`;
    while (!isFinished(reply.status)) {
      reply = await service.get<Finished>(`/compilations/${reply.id}/status?wait=${SAMPLE_SECONDS}`);
      row.megabytes.push(service.workers[0].residentMegabytes());
      row.checkpointBytes.push(await redis.hstrlen(record, 'checkpoint'));
    }
    if (reply.status !== 'completed') throw new Error(`The 5-qubit compilation ended as ${reply.status}.`);
    return { ...row, fits: reply.progress.fits };
  } finally {
    redis.disconnect();
  }
}

export const memory: Section<MemoryRow> = {
  name: 'memory',
  title: "A worker's memory and checkpoint",

  async measure({ quick }, save): Promise<void> {
    for (const timeout of quick ? [1, 10] : [5, 50]) {
      const layout = { env: { CHECKPOINT_SECONDS: `${SAMPLE_SECONDS}` } };
      save(await using(Service.start(layout), (service) => watch(service, timeout)));
    }
  },

  present(rows): Findings {
    const [short, long] = rows;
    const growth = (what: 'megabytes' | 'checkpointBytes'): number =>
      Math.max(...long[what]) / Math.max(...short[what]);
    const peaks = (samples: number[], unit: number): string[] => {
      const middle = Math.ceil(samples.length / 2);
      return [samples.slice(0, middle), samples.slice(middle)].map((half) => figure(Math.max(...half) / unit));
    };
    const growthGoals = long
      ? [
          atMost('Its peak memory in a run ten times longer', growth('megabytes'), TOLERANCE),
          atMost('Its largest checkpoint in a run ten times longer', growth('checkpointBytes'), TOLERANCE),
        ]
      : [];
    return {
      goals: [
        atMost("A 5-qubit worker's peak memory", Math.max(...rows.flatMap((row) => row.megabytes)), 500, ' MB'),
        ...growthGoals,
      ],
      tables: [
        {
          caption:
            'The 5-qubit QFT on a line, on a fresh worker each time. The largest sample in each half of the run.',
          detail: true,
          head: ['Run', 'Fits', 'Resident MB, first half', 'Second half', 'Checkpoint kB, first half', 'Second half'],
          rows: rows.map((row) => [row.key, row.fits, ...peaks(row.megabytes, 1), ...peaks(row.checkpointBytes, 1000)]),
        },
      ],
    };
  },
};
