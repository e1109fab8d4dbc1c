// Checkpoints that 1.0.0 took while unwinding, and while rewriting a long circuit. The shapes here are that release's:
// they describe the fixture, and stay as they are when the engine's own change.
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decode } from '../../src/base/codec.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { distance } from '../../src/linalg/matrix.js';
import { unpackJob } from '../../src/store/packed-job.js';
import { startWorker } from '../../workers/worker.js';
import { finished } from '../support/compilations.js';
import { useStore } from './fixture.js';

const open = useStore();
const file = new URL('../fixtures/dumps/1.0.0-midstream.json', import.meta.url);
const { owner, commands } = JSON.parse(readFileSync(file, 'utf8'));

const records = commands
  .filter(([, key]) => /:c:[^:]+$/.test(key))
  .map(([, key, ...fields]) => ({
    ...Object.fromEntries(fields.flatMap((field, i) => (i % 2 ? [] : [[field, fields[i + 1]]]))),
    key,
    id: key.split(':').at(-1),
  }));

function stored(name: string) {
  const record = records.find((record) => record.name === name);
  const { run, outcomes } = decode(record.checkpoint.slice(8));
  const bundles = commands.find(([, key]) => key === `${record.key}:tasks`)?.slice(2) ?? [];
  const best = run.stage === 0 ? run.state.parts[0].best : run.state.value.best;
  return { record, run, outcomes, best, bundles: bundles.map((text) => decode(text)) };
}

/** Checks what all checkpoints among blocks share, and tells whether a check of the whole circuit is due. */
function amongBlocks({ run, outcomes }) {
  expect(run).toMatchObject({ stage: 1, state: { form: 'long_qubits', value: { changed: true } } });
  const { best, cut, cursor, checkedAt } = run.state.value;
  expect(checkedAt).toBeGreaterThan(0);
  expect(cursor).toBeGreaterThan(checkedAt);
  expect(cut.blocks.length).toBeGreaterThan(cursor);
  expect(best.weight).toBeLessThan(run.earlier.best.weight);
  expect(cut.blocks.flatMap(({ gates }) => gates).length).toBeLessThan(best.circuit.gates.length);
  expect(outcomes).toEqual([]);
  return { isCheckDue: cursor - checkedAt >= cut.blocks.length / 4 };
}

const CLAIMS = {
  'auto unwinding'({ run }) {
    const { unwinding } = run.state.parts[0].walkers.find((walker) => walker.unwinding?.blocks.length > 0);
    expect(unwinding.spread).toBeGreaterThan(0);
    for (const block of unwinding.blocks) expect(block.entries).toBeInstanceOf(Int16Array);
  },
  'auto under a ceiling'({ run }) {
    const { at, ceiling, unwinding } = run.state.parts[0].walkers.find((walker) => walker.ceiling);
    expect(unwinding).toBeUndefined();
    expect(at.distance).toBeGreaterThan(1e-10);
    expect(at.ansatz.links.length).toBeLessThan(ceiling);
  },
  'auto between stretches'({ run, outcomes }) {
    const [{ best, maxLinks, cursor }] = run.state.parts;
    expect(best.ansatz.links.length).toBeGreaterThan(maxLinks);
    expect(cursor).toBeGreaterThan(0);
    expect(outcomes).toEqual([]);
  },
  'auto within a batch of stretches'({ record, run, outcomes, bundles }) {
    const [{ best, maxLinks, walkers, awaitsExact }] = run.state.parts;
    expect(best.ansatz.links.length).toBeGreaterThan(maxLinks);
    // With the exact construction done, only a stretch's outcome has `found`.
    expect(awaitsExact).toBe(false);
    expect(walkers).toHaveLength(20);
    const kinds = outcomes.map(({ walker, found }) => (walker ? 'walk' : found && 'segment'));
    expect(kinds).toEqual([...Array(20).fill('walk'), ...Array(12).fill('segment')]);
    expect(record.status).toBe('running');
    expect(bundles).toMatchObject([{ token: record.token, tasks: [{ stage: 'auto', input: { kind: 'segment' } }] }]);
  },
  'blockwise between blocks': (specimen) => expect(amongBlocks(specimen)).toEqual({ isCheckDue: false }),
  'blockwise before a check': (specimen) => expect(amongBlocks(specimen)).toEqual({ isCheckDue: true }),
};

test('every specimen in the fixture is tested', () => {
  expect(records.map(({ name }) => name).sort()).toEqual(Object.keys(CLAIMS).sort());
});

describe.each(Object.keys(CLAIMS))('%s, as 1.0.0 stored it,', (name) => {
  test('is in that state', () => CLAIMS[name](stored(name)));

  test('goes on from its checkpoint to a correct circuit that is no heavier', async () => {
    const { record, run, best } = stored(name);
    const { store, client, settings } = await open({ QUEUE_PREFIX: 'gatewright', RETENTION_DAYS: '0' });
    await client.multi([['flushall'], ...commands.map((command) => ['call', ...command])]).exec();
    for (const other of records) if (other !== record) await store.compilations.cancel(owner, other.id);
    const worker = await startWorker(settings);
    onTestFinished(() => worker.close());

    const { status, stop_reason, warnings, result } = await finished(store, record.id);
    expect({ status, stop_reason, warnings }).toEqual({ status: 'completed', stop_reason: 'solved', warnings: [] });
    const { target } = unpackJob(await store.read.job(owner, record.id));
    expect(result.converged).toBe(true);
    expect(distance(target.matrix, circuitMatrix(result))).toBeLessThan(1e-10);
    expect(result.gates.filter(({ qudits }) => qudits.length > 1)).toHaveLength(result.weight);
    expect(result.weight).toBeLessThanOrEqual(best.weight);
    // The long circuits are so wasteful that any rewriter which goes on must gain.
    if (best.weight > 100) expect(result.weight).toBeLessThan(best.weight);
    // No new search would have the same times in its history.
    expect(run.improvements).not.toEqual([]);
    expect(result.improvements.slice(0, run.improvements.length)).toEqual(run.improvements);
    expect(await client.exists(`${record.key}:tasks`)).toBe(0);
  });
});
