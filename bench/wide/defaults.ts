// What a caller gets with default options: where a job stops by itself, and how soon it has a first answer.
import { setTimeout } from 'node:timers/promises';
import { seededRandom } from '../../src/base/random.js';
import { isFinished } from '../../src/store/records.js';
import { duration, everyRow } from '../report/cells.js';
import { reaches } from '../runs.js';
import type { Findings, Goal, Plan, Section } from '../section.js';
import { type Finished, Refusal, type Service } from '../service.js';
import { GENERATED } from './catalogue.js';
import { MIXED, nearbyGates, toQasm } from './formulas.js';
import { describeRun, type WideRun, WideRunner, wideBody } from './runs.js';
import { withWideService } from './service.js';

const SECONDS = 60;
/** The one circuit of a folder that is run here. */
const EXAMPLE = { key: 'multiplier_n15', cnots: 120 };
const FIRST = { key: 'first answer', qubits: 100, gates: 10_000, seconds: 1 };
const POLL_MILLISECONDS = 20;

export interface WideDefaultsRow {
  key: string;
  input?: number;
  run: WideRun;
}

async function firstAnswer(service: Service, runner: WideRunner, plan: Plan): Promise<WideRun> {
  const task = { qasm: toQasm(nearbyGates(seededRandom(plan.wideSeed), FIRST.qubits, FIRST.gates, MIXED)) };
  const body = wideBody(task, { seed: plan.wideSeed, timeout: plan.limitSeconds });
  const startMs = performance.now();
  const path = `/compilations/${(await service.submit(body)).id}`;
  for (;;) {
    const { status } = await service.get<Finished>(`${path}/status`);
    const compiled = await service.text(`${path}/assembly?partial=true`).catch((error) => {
      if (!(error instanceof Refusal && error.status === 409)) throw error;
    });
    const seconds = (performance.now() - startMs) / 1000;
    if (compiled) {
      await service.text(`${path}/cancel`, '');
      return { seconds, ...(await runner.check(task, { compiled }, true)) };
    }
    if (isFinished(status)) return { seconds, fault: status };
    await setTimeout(POLL_MILLISECONDS);
  }
}

function stopsByItself({ run }: WideDefaultsRow): boolean {
  return reaches(run) && run.stop !== 'timeout' && run.seconds < SECONDS;
}

export const wideDefaults: Section<WideDefaultsRow> = {
  name: 'wide-defaults',
  title: 'Default options',

  measure: (plan, save, peers) =>
    withWideService(async (service) => {
      const runner = new WideRunner(plan, peers);
      if (plan.wanted(FIRST.key)) save({ key: FIRST.key, run: await firstAnswer(service, runner, plan) });
      for (const circuit of plan.circuits) {
        const { key, suite, input } = circuit;
        if ((suite !== GENERATED && key !== EXAMPLE.key) || !plan.wanted(key)) continue;
        save({ key, input, run: await runner.ours(service, circuit, { timeout: plan.limitSeconds }) });
      }
    }),

  present(rows): Findings {
    const jobs = rows.filter(({ key }) => key !== FIRST.key);
    const goalOf = (key: string, text: string, holds: (row: WideDefaultsRow) => boolean): Goal[] =>
      rows.filter((row) => row.key === key).map((row) => ({ text, found: describeRun(row.run), met: holds(row) }));
    return {
      goals: [
        ...everyRow(`With default options a job stops by itself in under ${SECONDS} s`, jobs, stopsByItself),
        ...goalOf(
          EXAMPLE.key,
          `${EXAMPLE.key} then has at most ${EXAMPLE.cnots} CNOTs`,
          (row) => stopsByItself(row) && reaches(row.run, EXAMPLE.cnots),
        ),
        ...goalOf(
          FIRST.key,
          `A correct first answer for ${FIRST.gates.toLocaleString('en-US')} gates within ${duration(FIRST.seconds)}`,
          ({ run }) => reaches(run) && run.seconds <= FIRST.seconds,
        ),
      ],
      tables: [
        {
          head: ['Circuit', 'Input', 'CNOTs and time'],
          rows: jobs.map(({ key, input = 0, run }) => [
            key,
            input,
            `${describeRun(run)}${run.stop === 'timeout' ? ' (limit)' : ''}`,
          ]),
        },
      ],
    };
  },
};
