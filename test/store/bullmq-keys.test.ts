import { readdirSync, readFileSync } from 'node:fs';
import { Queue } from 'bullmq';
import { expect, onTestFinished, test } from 'vitest';
import { NEEDED_COMMANDS } from '../../src/store/redis/permissions.js';
import { lockKey, QUEUE_NAME } from '../../src/store/scripts/bullmq-keys.js';
import { readingScript } from '../../src/store/scripts/prelude.js';
import { quick, submit } from '../support/compilations.js';
import { useStore } from './fixture.js';

const open = useStore();

const LOOK = readingScript(`
return {waitingTurns(), activeJobs(), newestWaitingTurns(2), locked(args.turn, args.token) and 'locked' or 'free'}
`);

const sources = (...roots: string[]) =>
  roots
    .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`))
    .filter((file) => file.endsWith('.ts'));

test('BullMQ keeps waiting jobs, active jobs and locks where our scripts look', async () => {
  const { store, client, key, manualWorker } = await open();
  const worker = manualWorker();
  await worker.connection.open();
  await submit(store, quick());
  const { turn, lease, end } = await worker.claim();
  await store.close();
  await worker.turns.dropSpareTurns();
  const look = (token = lease.token) => worker.connection.run(LOOK, { turn, token });
  expect(await look()).toEqual([0, 1, [], 'locked']);
  expect(await client.pttl(key(lockKey(turn)))).toBeGreaterThan(0);

  const queue = new Queue(QUEUE_NAME, { connection: client, prefix: worker.connection.prefix });
  onTestFinished(() => queue.close());
  const added = [];
  for (let count = 0; count < 3; count++) added.unshift((await queue.add('turn', {})).id);
  await worker.turns.invite({ id: lease.id, token: lease.token, seat: 0 });
  expect(await look('another')).toEqual([3, 1, added.slice(0, 2), 'free']);
  await end();
  expect(await look()).toEqual([3, 0, added.slice(0, 2), 'free']);
});

test('no other file spells out a key of the queue', () => {
  const spelling = (file) => /(turns|\$\{QUEUE_NAME\}):\S/.test(readFileSync(file, 'utf8'));
  expect(sources('src', 'workers', 'scripts').filter(spelling)).toEqual(['src/store/scripts/bullmq-keys.ts']);
});

test("the permissions that start-up checks cover every command in our scripts and in BullMQ's", () => {
  const folder = 'node_modules/bullmq/dist/esm/scripts';
  const used =
    /^(add(Standard|Prioritized)Job|extendLocks?|moveStalledJobsToWait|moveTo(Active|Finished)|removeJob)-\d+\.js$/;
  const theirs = readdirSync(folder).filter((name) => used.test(name));
  expect(theirs).toHaveLength(8);
  const commands = [...theirs.map((name) => `${folder}/${name}`), ...sources('src/store')]
    .flatMap((file) => readFileSync(file, 'utf8').match(/(?<=\br?call\(\s*['"])\w+/g) ?? [])
    .map((name) => name.toUpperCase());
  expect(commands).toEqual(expect.arrayContaining(['RPOPLPUSH', 'ZLEXCOUNT']));
  expect(commands.filter((name) => !NEEDED_COMMANDS.includes(name))).toEqual([]);
});
