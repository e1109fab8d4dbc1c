// What is done alike to one compilation and to all of a project's.
import type { Static } from 'typebox';
import type { RunRequest } from '../store/compilations.js';
import type { PackedJob } from '../store/packed-job.js';
import type { Compilation } from '../store/records.js';
import type { Api } from './instance.js';
import type { Caller } from './offload/offloader.js';
import { requireResult } from './presentation.js';
import { locate } from './problem.js';
import type { PostProcessBody } from './schemas/requests.js';

/** A request to run, which resolves a pending compilation's options against its project's present ones. */
export function runRequest({ store, offloader }: Api, caller: Caller, timeout: number | undefined): RunRequest {
  return {
    timeout,
    async prepare({ compilation: { id, project, warnings }, ...stored }): Promise<PackedJob> {
      const projectOptions = project === null ? undefined : (await store.projects.find(caller.owner, project))?.options;
      return offloader
        .run(caller, 'resolveAgain', () => ({ ...stored, warnings, projectOptions }))
        .catch((error) => {
          throw locate(error, `Compilation ${id}`);
        });
    },
  };
}

/** Submits a compilation that starts from the result of another, in the same project. */
export async function postProcess(
  { store, offloader }: Api,
  caller: Caller,
  id: string,
  { name, ...asked }: Static<typeof PostProcessBody>,
): Promise<Compilation> {
  const { project, priority } = await store.read.get(caller.owner, id);
  const packed = await offloader.run(caller, 'postProcessing', async () => {
    const stored = await store.read.job(caller.owner, id);
    return { job: stored.job, options: stored.options, ...requireResult(stored), asked };
  });
  const submission = { ...packed, name, project: project ?? undefined, priority, source: id };
  return (await store.compilations.submit(caller.owner, submission)).compilation;
}
