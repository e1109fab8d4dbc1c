import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { loadPlugins } from '../../src/plugins/load.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { finish, jobOf, runOf } from './jobs.js';

const plugins = [fileURLToPath(new URL('faulty-plugin.js', import.meta.url))];
const extensions = await loadPlugins(plugins);
const pool = new ThreadPool({ threads: 3, plugins });
afterAll(() => pool.close());

const onPool = (job) => runOf(job, { runner: pool.open(job), extensions });

describe('the thread pool', () => {
  it('gives the circuits of the calling thread, with several jobs at once and any number of threads', async () => {
    const options = [
      { compiler: 'search' },
      { compiler: 'leap', threads: 1 },
      { effort: 'low' },
      { effort: 'low', threads: 2 },
    ];
    const jobs = options.map((each) => jobOf({ named: 'fredkin' }, each));
    const results = await Promise.all(jobs.map((job) => finish(onPool(job))));
    for (const [i, job] of jobs.entries()) {
      expect(results[i].converged).toBe(true);
      expect(results[i]).toEqual(await finish(runOf(job)));
    }
  });

  it('drops a batch that is aborted, and the run goes on as if it had not been tried', async () => {
    const job = jobOf({ named: 'toffoli' }, { effort: 'low' });
    const run = onPool(job);
    while (!run.stopReason) {
      const controller = new AbortController();
      const before = run.progress();
      const step = run.step(controller.signal);
      controller.abort();
      await step;
      expect(run.progress()).toEqual(before);
      await run.step();
    }
    expect(await run.result()).toEqual(await finish(runOf(job)));
  });

  it.each([
    ['throws', /no good/],
    ['exits', /ended with code 3/],
  ])('fails only the job whose task %s', async (name, message) => {
    await expect(finish(onPool(jobOf({ named: 'cnot' }, { post_processors: [name] }, extensions)))).rejects.toThrow(
      message,
    );
    expect(await finish(onPool(jobOf({ named: 'swap' })))).toMatchObject({ converged: true, weight: 3 });
  });

  it('reports a plug-in that its threads cannot load', async () => {
    const broken = new ThreadPool({ threads: 1, plugins: ['./no-such-plugin.js'] });
    await expect(broken.ready()).rejects.toThrow(/no-such-plugin/);
    await broken.close();
  });
});
