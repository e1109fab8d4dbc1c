// Writes this version's dump of Redis, with compilations in every state, for later versions' tests to open.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pino } from 'pino';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import type { Job } from '../../src/job/job.js';
import { startLocalRedis } from '../../src/local-redis/start.js';
import { prepareJob } from '../../src/request/prepare.js';
import { readSettings } from '../../src/settings/settings.js';
import type { Update } from '../../src/store/lease.js';
import { packJob, packRequest } from '../../src/store/packed-job.js';
import { Store } from '../../src/store/store.js';
import { CompilationRun } from '../../src/synthesis/driver/run.js';
import { inlineRunner } from '../../src/synthesis/driver/tasks.js';
import { dumpCommands } from './commands.js';
import { type ManualTurn, ManualWorker } from './manual-worker.js';
import { SPECIMENS, type Specimen } from './specimens.js';

const OWNER = 'ada';
const extensions = NO_EXTENSIONS;

function startRun(job: Job): CompilationRun {
  const clock = (): number => performance.now() / 1000;
  return new CompilationRun(job, { runner: inlineRunner(job, extensions), extensions, clock });
}

/** The run as it is at the specimen's checkpoint, or at its end if it has none. */
async function advance(job: Job, { name, checkpoint }: Specimen): Promise<CompilationRun> {
  const whole = startRun(job);
  const stages: number[] = [];
  for (; !whole.stopReason; await whole.step()) stages.push(whole.checkpoint().stage);
  if (!checkpoint) return whole;
  const first = stages.indexOf(checkpoint.stage);
  if (first < 0) throw new Error(`"${name}" spends no batch in stage ${checkpoint.stage}; give it a harder target.`);
  const steps = first + Math.round(checkpoint.share * (stages.lastIndexOf(checkpoint.stage) - first));
  const run = startRun(job);
  for (let step = 0; step < steps; step++) await run.step();
  return run;
}

async function workOn({ lease, end }: ManualTurn, specimen: Specimen): Promise<void> {
  const { status } = specimen;
  const run = await advance(lease.job(), specimen);
  const result = await run.result();
  const update: Update = {
    workMs: 0,
    progress: run.progress(),
    result: result && status === 'timed out' ? { ...result, stop_reason: 'timeout' } : result,
    checkpoint: specimen.checkpoint && { run: run.checkpoint(), outcomes: [] },
    log: { lines: [{ time: new Date().toISOString(), verbosity: 1, message: 'Before the dump.' }], dropped: 0 },
  };
  if (status === 'failed') update.error = { code: 'compiler_error', message: 'A failure to keep in the dump.' };
  if (status !== 'running') update.status = status === 'timed out' ? 'completed' : (status as Update['status']);
  await lease.save(update);
  if (status !== 'running') await end();
}

async function fill(store: Store, worker: ManualWorker): Promise<void> {
  await store.projects.put(OWNER, 'kept', { seed: 1 });
  const taken: [ManualTurn, Specimen][] = [];
  for (const specimen of SPECIMENS) {
    const { name, target, options, status } = specimen;
    await store.compilations.submit(OWNER, {
      job: packJob(prepareJob(target, [options, { seed: 1 }], { extensions, randomSeed: () => 1 })),
      request: packRequest({ target, options }),
      name,
      project: 'kept',
      start: status !== 'pending',
      idempotency: { key: name, fingerprint: name },
    });
    const untouched = status === 'pending' || (status === 'queued' && !specimen.checkpoint);
    if (!untouched) taken.push([await worker.claim(), specimen]);
  }
  // Only now, since one that went back in line would have been claimed in place of the next.
  for (const [turn, specimen] of taken) await workOn(turn, specimen);
}

const { version } = createRequire(import.meta.url)('gatewright/package.json');
const path = join('test', 'fixtures', 'dumps', `${version}.json`);
const dataDir = mkdtempSync(join(tmpdir(), 'gatewright-dump-'));
const server = await startLocalRedis({ dataDir });
const settings = readSettings({ REDIS_URL: server.url });
const store = await Store.open(settings, pino({ level: 'error' }));
const worker = new ManualWorker(settings);
try {
  await fill(store, worker);
  const { items } = await store.read.list(OWNER, { limit: SPECIMENS.length });
  const seen = await Promise.all(items.map(({ id }) => store.read.result(OWNER, id)));
  const commands = await dumpCommands(worker.connection.redis);
  const lines = (entries: unknown[]): string => entries.map((entry) => JSON.stringify(entry)).join(',\n');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `{"owner": "${OWNER}",\n"seen": [\n${lines(seen)}\n],\n"commands": [\n${lines(commands)}\n]}\n`);
  console.log(`Wrote ${items.length} compilations to ${path}.`);
} finally {
  await Promise.all([store.close(), worker.close()]);
  await server.stop();
  rmSync(dataDir, { recursive: true });
}
