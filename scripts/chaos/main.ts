// Pushes compilations through a fleet while killing and freezing its parts, then checks that no promise was broken.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, InvalidArgumentError } from 'commander';
import { pino } from 'pino';
import { seededRandom } from '../../src/base/random.js';
import type { CompilationResult } from '../../src/job/result.js';
import { readSettings } from '../../src/settings/settings.js';
import type { CompilationStatus, Fleet as FleetFigures } from '../../src/store/records.js';
import { Store } from '../../src/store/store.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { Caller } from './caller.js';
import { FAULTS, Saboteur } from './faults.js';
import { Fleet } from './fleet.js';
import { type ChaosRequest, findFault, makeRequest } from './workload.js';

const CALLERS = 16;

/** Faults follow the count of finished compilations, so a slow machine gets as many as a fast one. */
const JOBS_PER_FAULT = 20;

interface Outcome {
  request: ChaosRequest;
  id: string;
  result?: CompilationResult;
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a positive whole number.');
  return Number(text);
}

const flags = new Command('npm run chaos --')
  .description('Runs 2 APIs, 3 workers and a native Redis on loopback, and kills and freezes them under load.')
  .option('--short', 'the form that CI runs: 260 compilations, and each fault twice')
  .option('--jobs <count>', 'compilations to push through (default: 2000)', wholeNumber)
  .option('--seed <number>', 'decides the compilations and the order of faults', wholeNumber, 1)
  .option('--minutes <count>', 'fail if it has not finished by then', wholeNumber, 30)
  .parse()
  .opts<{ short?: boolean; jobs?: number; seed: number; minutes: number }>();

const jobs = flags.jobs ?? (flags.short ? JOBS_PER_FAULT * (2 * FAULTS.length + 1) : 2000);

async function compile(caller: Caller, request: ChaosRequest): Promise<Outcome> {
  const { id } = await caller.send<{ id: string }>('/compilations', request, request.name);
  for (;;) {
    const { status } = await caller.send<CompilationStatus>(`/compilations/${id}/status?wait=2`);
    if (status === 'completed') return { request, id, result: await caller.send(`/compilations/${id}/result`) };
    if (status !== 'queued' && status !== 'running') return { request, id };
  }
}

async function pushThrough(caller: Caller, saboteur: Saboteur): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  let begun = 0;
  let faults = Promise.resolve();
  const work = async (): Promise<void> => {
    while (begun < jobs) {
      const count = outcomes.push(await compile(caller, makeRequest(flags.seed, begun++)));
      if (count % 200 === 0) console.log(`${count} of ${jobs} finished`);
      if (count % JOBS_PER_FAULT === 0 && count < jobs) faults = faults.then(() => saboteur.strike());
      // Load waits for the faults, lest they fall on an idle fleet.
      await faults;
    }
  };
  await Promise.all(Array.from({ length: CALLERS }, work));
  await saboteur.relent();
  return outcomes;
}

async function readFigures(fleet: Fleet): Promise<FleetFigures> {
  const store = await Store.open(readSettings({ REDIS_URL: fleet.redisUrl }), pino({ level: 'silent' }));
  return store.fleet().finally(() => store.close());
}

/** Everything that is lost, doubled, changed or wrong. */
async function audit(fleet: Fleet, caller: Caller, outcomes: Outcome[]): Promise<string[]> {
  const problems: string[] = [];
  for (const { request, id, result } of outcomes) {
    const again = await caller.send<{ id: string }>('/compilations', request, request.name);
    if (again.id !== id) problems.push(`${request.name} was accepted as ${id} and again as ${again.id}`);
    const now = await caller.send(`/compilations/${id}${result ? '/result' : ''}`);
    if (!result) problems.push(`${request.name} did not complete: ${JSON.stringify(now)}`);
    else if (JSON.stringify(now) !== JSON.stringify(result)) problems.push(`${request.name} changed after finishing`);
    if (Number(fleet.completions.get(id)) > 1) problems.push(`${request.name} was finished twice`);
  }
  // Redis counts every submission and every move to `completed`, also those of workers that died before logging it.
  const { totals, counts } = await readFigures(fleet);
  for (const [what, count] of [
    ['submitted', totals.submitted],
    ['finished', totals.completed],
    ['now completed', counts.completed],
  ]) {
    if (count !== jobs) problems.push(`Redis counts ${count} compilations ${what}, not ${jobs}`);
  }
  console.log(`Resumed ${totals.resumes} times, ${totals.recoveries} of them after losing a worker.`);
  if (totals.recoveries === 0) problems.push('No fault met a running compilation; use more of them or another seed');

  for (const member of fleet.members) await member.end('SIGTERM');
  const pool = new ThreadPool({ threads: availableParallelism() });
  for (const { request, result } of outcomes) {
    const fault = result && (await findFault(request, result, pool));
    if (fault) problems.push(`${request.name} ${fault}`);
  }
  await pool.close();
  return [...problems, ...fleet.complaints];
}

async function run(): Promise<string[]> {
  const fleet = await Fleet.start();
  const caller = new Caller(fleet.apiUrls);
  const saboteur = new Saboteur(fleet, seededRandom(flags.seed));
  const outcomes = await pushThrough(caller, saboteur);
  const struck = [...saboteur.struck].map(([name, count]) => `${name} × ${count}`);
  console.log(`Faults: ${struck.join(', ')}. Requests repeated: ${caller.retries}.`);
  return audit(fleet, caller, outcomes);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

const problems = await Promise.race([
  run().catch((error: Error) => [error.message]),
  sleep(60_000 * flags.minutes, [`Not finished after ${flags.minutes} minutes`]),
]);
for (const problem of problems) console.error(problem);
const passed = 'none lost, finished twice or wrong, and each circuit equals an undisturbed run’s';
console.log(`Seed ${flags.seed}, ${jobs} compilations: ${problems.length === 0 ? passed : 'FAILED'}.`);
process.exit(problems.length === 0 ? 0 : 1);
