import { InputError } from '../base/input-error.js';
import { show, suggest } from '../base/suggest.js';
import { ApiError } from '../client/api-error.js';
import { Client } from '../client/client.js';
import type { Compilation, Submission } from '../client/types.js';
import type { CompilationResult } from '../job/result.js';
import type { Backend } from './backend.js';
import type { Reporter } from './reporter.js';
import type { CompileRequest } from './request.js';

function connect(url: string, apiKey: string | undefined): Client {
  try {
    return new Client({ url, apiKey });
  } catch (error) {
    throw new InputError('malformed', 'invalid_arguments', `--server cannot be used: ${(error as Error).message}`);
  }
}

async function checkLanguage(client: Client, language: string): Promise<void> {
  const names = (await client.languages()).map(({ name }) => name);
  if (names.includes(language)) return;
  throw new InputError('malformed', 'unknown_language', `--language is ${show(language)}. ${suggest(language, names)}`);
}

function submit(client: Client, { target, ...fields }: CompileRequest): Promise<Compilation> {
  return target instanceof Uint8Array
    ? client.submitFile(target, fields)
    : client.submit({ ...fields, target } as Submission);
}

/** Returns once the compilation has finished; an abort cancels it. */
async function follow(client: Client, id: string, reporter: Reporter, signal: AbortSignal): Promise<void> {
  try {
    for (;;) {
      const { status, progress } = await client.status(id, { waitSeconds: 1, signal });
      reporter.progress(progress);
      if (['completed', 'failed', 'cancelled'].includes(status)) return;
    }
  } catch (cause) {
    if (!signal.aborted) throw new Error(`${(cause as Error).message}\nThe compilation's id is ${id}.`, { cause });
  }
  await client.cancel(id).catch((error) => {
    // It may have finished in the meantime.
    if (!(error instanceof ApiError && error.status === 409)) throw error;
  });
}

export const compileRemotely: Backend = async (request, { server = '', apiKey, language }, reporter, signal) => {
  const client = connect(server, apiKey);
  if (language !== undefined) await checkLanguage(client, language);
  // Submitting is not aborted: only with its id can the compilation be cancelled.
  const { id, warnings } = await submit(client, request);
  for (const warning of warnings) reporter.line(`Warning: ${warning}`);
  reporter.note(`Submitted as ${id}.`);
  await follow(client, id, reporter, signal);
  const { status, warnings: all } = await client.get(id);
  for (const warning of all.slice(warnings.length)) reporter.line(`Warning: ${warning}`);
  const partial = status !== 'failed';
  try {
    const result = (await client.result(id, { partial })) as CompilationResult;
    const fallback = result.radix === 3 ? 'qutrit' : undefined;
    return { result, assembly: () => client.assembly(id, { language: language ?? fallback, partial }) };
  } catch (error) {
    if (signal.aborted && partial && error instanceof ApiError && error.status === 409) return undefined;
    throw error;
  }
};
