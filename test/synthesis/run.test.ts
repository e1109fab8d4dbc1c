import { describe, expect, it } from 'vitest';
import { CheckpointError, settleBeams } from '../../src/synthesis/driver/run.js';
import { finish, jobOf, runOf, savedCopy } from '../threads/jobs.js';

/** A clock that moves on by a second whenever it is read. */
function hurriedClock() {
  let seconds = 0;
  return () => seconds++;
}

describe('the driver', () => {
  it('has a circuit to show however short the timeout', async () => {
    const run = runOf(jobOf({ named: 'qft', qudits: 4 }, { timeout: 0.001 }), { clock: hurriedClock() });
    expect(await finish(run)).toMatchObject({ converged: true, stop_reason: 'timeout' });
  });

  it('continues a timed-out run to the circuit of one that was never stopped, adding up its time', async () => {
    const options = { compiler: 'search' };
    const first = runOf(jobOf({ named: 'toffoli' }, { ...options, timeout: 5 }), { clock: hurriedClock() });
    const stopped = await finish(first);
    expect(stopped).toMatchObject({ converged: false, stop_reason: 'timeout' });
    const job = jobOf({ named: 'toffoli' }, options);
    const continued = await finish(runOf(job, { checkpoint: savedCopy(first) }));
    expect(continued.gates).toEqual((await finish(runOf(job))).gates);
    expect(continued.seconds).toBe(stopped.seconds);
  });

  it('drops a batch whose time runs out inside a task on this thread, where no timer can fire', async () => {
    const job = jobOf({ named: 'toffoli' }, { timeout: 100 });
    let [seconds, pace] = [0, 0];
    const clock = () => {
      seconds += pace;
      return seconds;
    };
    const run = runOf(job, { clock });
    while (run.progress().best_weight === null) await run.step();
    const before = savedCopy(run).state;
    pace = 30;
    await run.step();
    expect(run.stopReason).toBe('timeout');
    expect(savedCopy(run).state).toEqual(before);
  });

  it('gives no stop reason with the best circuit so far', async () => {
    const run = runOf(jobOf({ named: 'toffoli' }));
    expect(await run.result()).toBeUndefined();
    while (run.progress().best_weight === null) await run.step();
    expect(await run.result()).toMatchObject({ converged: true, stop_reason: null });
    expect(await run.result('cancelled')).toMatchObject({ stop_reason: 'cancelled' });
  });

  it.each([
    ['another format', { format: 99 }],
    ['no state', { state: null }],
    ['a foreign state', { state: { frontier: 1 } }],
    ['a stage that is not there', { stage: 5 }],
    ['no time', { seconds: undefined }],
  ])('refuses a checkpoint with %s', async (_, damage) => {
    const job = jobOf({ named: 'toffoli' });
    const run = runOf(job);
    await run.step();
    expect(() => runOf(job, { checkpoint: { ...savedCopy(run), ...damage } })).toThrow(CheckpointError);
  });

  it('fills the cores with beams only when the caller left them open', () => {
    const { options } = jobOf({ named: 'toffoli' });
    expect(settleBeams({ ...options, beams: -1 }, 16).beams).toBeGreaterThanOrEqual(16);
    expect(settleBeams({ ...options, beams: 3 }, 16).beams).toBe(3);
  });
});
