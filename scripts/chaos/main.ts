// Pushes compilations through a fleet while killing and freezing its parts, then checks that no promise was broken.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, InvalidArgumentError } from 'commander';
import { pino } from 'pino';
import { seededRandom } from '../../src/base/random.js';
import type { CompilationResult } from '../../src/job/result.js';
import { readSettings } from '../../src/settings/settings.js';
import type { CompilationStatus, Fleet as FleetFigures, Status } from '../../src/store/records.js';
import { Store } from '../../src/store/store.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { Caller, Refusal } from './caller.js';
import { type Fault, planFaults, Saboteur } from './faults.js';
import { Fleet } from './fleet.js';
import { type ChaosRequest, findFault, makeRequest } from './workload.js';

const CALLERS = 16;

/** There is a round of faults for each so many compilations. */
const ROUNDS = { jobs: 2000, least: 2 };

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
  .description(
    'Runs 2 APIs, 3 workers and a native Redis under Sentinel on loopback, and kills and freezes them under load.',
  )
  .option('--short', 'the form that CI runs: 260 compilations, and every kind of fault')
  .option('--jobs <count>', 'compilations to push through (default: 20000)', wholeNumber)
  .option('--seed <number>', 'decides the compilations and the order of faults', wholeNumber, 1)
  .option('--minutes <count>', 'fail if it has not finished by then', wholeNumber, 30)
  .parse()
  .opts<{ short?: boolean; jobs?: number; seed: number; minutes: number }>();

const jobs = flags.jobs ?? (flags.short ? 260 : 20_000);

/** Calls `action` with each index below `count`, as many at once as there are callers. */
async function inParallel(count: number, action: (index: number) => Promise<void>): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < count) await action(next++);
  };
  await Promise.all(Array.from({ length: CALLERS }, work));
}

/** It submits again only if the replica is known to have lacked what has gone. Any other refusal ends the run. */
async function compile({ losses }: Fleet, caller: Caller, request: ChaosRequest): Promise<Outcome> {
  for (;;) {
    const { id } = await caller.send<{ id: string }>('/compilations', request, request.name);
    try {
      let status: Status = 'queued';
      while (status === 'queued' || status === 'running') {
        ({ status } = await caller.send<CompilationStatus>(`/compilations/${id}/status?wait=2`));
      }
      return {
        request,
        id,
        result: status === 'completed' ? await caller.send(`/compilations/${id}/result`) : undefined,
      };
    } catch (error) {
      if (!(error instanceof Refusal) || !losses.concern(id)) throw error;
    }
  }
}

/** Faults follow the count of finished compilations, so a slow machine gets as many as a fast one. */
async function pushThrough(fleet: Fleet, caller: Caller, saboteur: Saboteur, plan: Fault[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const jobsPerFault = Math.max(1, Math.floor(jobs / (plan.length + 1)));
  let faults = Promise.resolve();
  await inParallel(jobs, async (index) => {
    const count = outcomes.push(await compile(fleet, caller, makeRequest(flags.seed, index, jobs)));
    if (count % 1000 === 0 || count === jobs)
      console.log(`${Math.round(process.uptime())} s: ${count} of ${jobs} finished`);
    const fault = plan[count / jobsPerFault - 1];
    if (fault) faults = faults.then(() => saboteur.strike(fault));
    // Load waits for the faults, lest they fall on an idle fleet.
    await faults;
  });
  await saboteur.relent();
  return outcomes;
}

async function readFigures(fleet: Fleet): Promise<FleetFigures> {
  const store = await Store.open(readSettings({ REDIS_URL: fleet.redis.url }), pino({ level: 'silent' }));
  return store.fleet().finally(() => store.close());
}

/** Everything that is lost, doubled, changed or wrong. */
async function audit(fleet: Fleet, caller: Caller, outcomes: Outcome[]): Promise<string[]> {
  const { losses } = fleet;
  const problems: string[] = [];
  const redone: Outcome[] = [];
  await inParallel(outcomes.length, async (index) => {
    const first = outcomes[index];
    // A caller may have been given a result that a failover then lost. Both that and its replacement must be right.
    const outcome = losses.concern(first.id) ? await compile(fleet, caller, first.request) : first;
    if (outcome !== first) redone.push(outcome);
    const { request, id, result } = outcome;
    const again = await caller.send<{ id: string }>('/compilations', request, request.name);
    const accepted = losses.submissions.has(first.id) ? id : first.id;
    if (again.id !== accepted) problems.push(`${request.name} was accepted as ${accepted} and again as ${again.id}`);
    const now = await caller.send(`/compilations/${id}${result ? '/result' : ''}`);
    if (!result) problems.push(`${request.name} did not complete: ${JSON.stringify(now)}`);
    else if (JSON.stringify(now) !== JSON.stringify(result)) problems.push(`${request.name} changed after finishing`);
  });
  for (const [id, times] of fleet.completions) {
    if (times > 1 + losses.completions.filter((lost) => lost === id).length) problems.push(`${id} was finished twice`);
  }
  const lacked = `${losses.submissions.size} submissions and ${losses.completions.length} results`;
  console.log(`Replicas lacked ${lacked} when they took over.`);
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
  await fleet.redis.kill();
  const pool = new ThreadPool({ threads: availableParallelism() });
  for (const { request, result } of [...outcomes, ...redone]) {
    const fault = result && (await findFault(request, result, pool));
    if (fault) problems.push(`${request.name} ${fault}`);
  }
  await pool.close();
  return [...problems, ...fleet.complaints];
}

async function run(): Promise<string[]> {
  const fleet = await Fleet.start();
  const caller = new Caller(fleet.apiUrls);
  const random = seededRandom(flags.seed);
  const plan = planFaults(Math.max(ROUNDS.least, Math.ceil(jobs / ROUNDS.jobs)), random);
  const saboteur = new Saboteur(fleet, random);
  const outcomes = await pushThrough(fleet, caller, saboteur, plan);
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
const passed =
  'none finished twice or wrong, none lost that the replica had, and each circuit equals an undisturbed run’s';
console.log(`Seed ${flags.seed}, ${jobs} compilations: ${problems.length === 0 ? passed : 'FAILED'}.`);
process.exit(problems.length === 0 ? 0 : 1);
