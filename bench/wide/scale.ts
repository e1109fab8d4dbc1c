// How time and memory grow with a circuit's length, up to the size limit and past it.
import { setTimeout } from 'node:timers/promises';
import { seededRandom } from '../../src/base/random.js';
import { MAX_WIDE_QUBITS, MAX_WIDE_TWO_QUBIT_GATES } from '../../src/circuit/wide-target.js';
import { MAX_GATES } from '../../src/readers/qasm/lexer.js';
import { atMost, duration, figure } from '../report/cells.js';
import { reaches, secondsToReach } from '../runs.js';
import type { Findings, Goal, Plan, Section } from '../section.js';
import { Refusal, type Service } from '../service.js';
import { highMedian } from '../statistics.js';
import type { WideTask } from './catalogue.js';
import { type Gate, MIXED, nearbyGates, toQasm } from './formulas.js';
import { describeRun, type WideRun, WideRunner, wideBody } from './runs.js';
import { withWideService } from './service.js';

const QUBITS = 1000;
const CNOTS_EACH = 5.5;
const GROWTH_TIMEOUT = 300;
const LIMIT_TIMEOUT = 20;
const SMALL_JOB = JSON.stringify({ target: { named: 'cnot' } });

/** What "served meanwhile" and "quick" are taken to mean. A small job waits for one time slice, of 2 s. */
const MOST_SECONDS = { job: 5, status: 0.5, refusal: 1 };

function nearby({ wideSeed }: Plan, gates: number, kinds: Gate['name'][], qubits: number = QUBITS): WideTask {
  return { qasm: toQasm(nearbyGates(seededRandom(wideSeed), qubits, gates, kinds)) };
}

export interface GrowthRow {
  key: string;
  toffolis: number;
  run: WideRun;
  /** The worker's peak, before the job and after it. */
  megabytes: [number, number];
}

export const wideScale: Section<GrowthRow> = {
  name: 'wide-scale',
  title: `Nearby Toffolis on ${QUBITS.toLocaleString('en-US')} qubits, to ${CNOTS_EACH} CNOTs each`,

  async measure(plan, save, peers): Promise<void> {
    for (const toffolis of plan.quick ? [150, 1500] : [1500, 15_000]) {
      const key = `${toffolis} Toffolis`;
      if (!plan.wanted(key)) continue;
      const timeout = Math.min(GROWTH_TIMEOUT, plan.markLimitSeconds);
      const options = { effort: 'max', goal_weight: CNOTS_EACH * toffolis, timeout };
      await withWideService(async (service) => {
        const before = service.workers[0].peakMegabytes();
        const run = await new WideRunner(plan, peers).ours(service, nearby(plan, toffolis, ['ccx']), options);
        save({ key, toffolis, run, megabytes: [before, service.workers[0].peakMegabytes()] });
      });
    }
  },

  present(rows): Findings {
    const [short, long] = rows.toSorted((a, b) => a.toffolis - b.toffolis);
    const seconds = ({ run, toffolis }: GrowthRow): number => secondsToReach([run], CNOTS_EACH * toffolis);
    const arrived = rows.every((row) => Number.isFinite(seconds(row)));
    const growth = (what: string, value: (row: GrowthRow) => number, bound: number): Goal => {
      const goal = atMost(`${what} for ${long.key} over ${short.toffolis}`, value(long) / value(short), bound);
      return arrived ? goal : { ...goal, found: 'not reached', met: false };
    };
    return {
      goals: long ? [growth('Time', seconds, 15), growth("A worker's peak memory", (row) => row.megabytes[1], 10)] : [],
      tables: [
        {
          head: ['Toffolis', 'CNOTs and time', "Worker's peak MB before", 'After'],
          rows: rows.map(({ toffolis, run, megabytes }) => [toffolis, describeRun(run), ...megabytes.map(figure)]),
        },
      ],
    };
  },
};

interface LoadRow {
  key: string;
  gates: number;
  input?: number;
  run: WideRun;
  megabytes: number;
  /** The seconds that each took. */
  jobs: number[];
  statuses: number[];
}

interface RefusalRow {
  key: string;
  status: number;
  seconds: number;
}

export type LimitRow = LoadRow | RefusalRow;

/** Times `call` again and again until `busy` is false. One that fails takes for ever, as far as JSON can say so. */
async function probe(busy: () => boolean, pauseMs: number, call: () => Promise<unknown>): Promise<number[]> {
  const seconds: number[] = [];
  while (busy()) {
    const startMs = performance.now();
    try {
      await call();
      seconds.push((performance.now() - startMs) / 1000);
    } catch (error) {
      console.error((error as Error).message);
      seconds.push(Number.MAX_VALUE);
    }
    await setTimeout(pauseMs);
  }
  return seconds;
}

async function underLoad(service: Service, plan: Plan, runner: WideRunner): Promise<Omit<LoadRow, 'key'>> {
  const gates = plan.quick ? MAX_GATES / 20 : MAX_GATES;
  const task = nearby(plan, gates, MIXED);
  const body = wideBody(task, { seed: plan.wideSeed, timeout: Math.min(LIMIT_TIMEOUT, plan.markLimitSeconds) });
  const smallJob = async (): Promise<string> => {
    const { id, status } = await service.finish(SMALL_JOB);
    if (status !== 'completed') throw new Error(`A small job ended as ${status}.`);
    return id;
  };
  const earlier = await smallJob();
  let busy = true;
  const probes = Promise.all([
    probe(() => busy, 1000, smallJob),
    probe(
      () => busy,
      50,
      () => service.get(`/compilations/${earlier}/status`),
    ),
  ]);
  const startMs = performance.now();
  // The probes end before the result is fetched, since parsing that would stall this process and count against them.
  const ended = await service
    .submit(body)
    .then((reply) => service.waitFor(reply))
    .finally(() => {
      busy = false;
    });
  const seconds = (performance.now() - startMs) / 1000;
  const [jobs, statuses] = await probes;
  const megabytes = service.workers[0].peakMegabytes();
  const finished = { ...(await service.withResult(ended)), seconds };
  const run = await runner.judge(service, task, finished);
  return { gates, input: finished.result?.input_weight, run, megabytes, jobs, statuses };
}

async function refusal(service: Service, task: WideTask): Promise<Omit<RefusalRow, 'key'>> {
  const body = wideBody(task, { timeout: 0.1 });
  const startMs = performance.now();
  const status = await service.submit(body).then(
    () => 202,
    (error) => (error instanceof Refusal ? error.status : Promise.reject(error)),
  );
  return { status, seconds: (performance.now() - startMs) / 1000 };
}

function loadGoals({ gates, input, run, megabytes, jobs, statuses }: LoadRow): Goal[] {
  const served = (what: string, seconds: number[], most: number): Goal => {
    const slowest = Math.max(...seconds);
    const spread = `median ${duration(highMedian(seconds))}, slowest ${duration(slowest)}, of ${seconds.length}`;
    const found = slowest === Number.MAX_VALUE ? 'one failed' : spread;
    return { text: `Meanwhile ${what} takes at most ${duration(most)}`, found, met: slowest <= most };
  };
  const size = `${gates.toLocaleString('en-US')} gates`;
  return [
    {
      text: `A worker stays under 1,500 MB on ${size}, and its circuit is right`,
      found: `${figure(megabytes)} MB; CNOTs from ${input} to ${describeRun(run)}`,
      met: megabytes < 1500 && reaches(run),
    },
    served('a small job', jobs, MOST_SECONDS.job),
    served('a status call', statuses, MOST_SECONDS.status),
  ];
}

export const wideLimit: Section<LimitRow> = {
  name: 'wide-limit',
  title: 'The size limit',

  measure: (plan, save, peers) =>
    withWideService(async (service) => {
      const tooLarge = {
        'too many gates': (): WideTask => nearby(plan, MAX_GATES + 1, MIXED),
        'too many CNOTs': (): WideTask => nearby(plan, MAX_WIDE_TWO_QUBIT_GATES / 6 + 1, ['ccx']),
        'too many qubits': (): WideTask => nearby(plan, 10_000, MIXED, MAX_WIDE_QUBITS + 1),
      };
      for (const [key, task] of Object.entries(tooLarge)) {
        if (plan.wanted(key)) save({ key, ...(await refusal(service, task())) });
      }
      const key = 'at the limit';
      if (plan.wanted(key)) save({ key, ...(await underLoad(service, plan, new WideRunner(plan, peers))) });
    }),

  present: (rows) => ({
    goals: rows.flatMap((row) =>
      'run' in row
        ? loadGoals(row)
        : {
            text: `A 422 for ${row.key} within ${duration(MOST_SECONDS.refusal)}`,
            found: `${row.status} in ${duration(row.seconds)}`,
            met: row.status === 422 && row.seconds <= MOST_SECONDS.refusal,
          },
    ),
    tables: [],
  }),
};
