import { writeFileSync } from 'node:fs';
import type { Finished } from './backend.js';
import type { CompileFlags, OptionFlags } from './flag-values.js';
import { followNpm, INTERRUPTED, stopSignal } from './lifetime.js';
import { Reporter } from './reporter.js';
import { readRequest } from './request.js';

const NOT_CONVERGED = 2;

/** Whatever goes wrong here, the circuit reaches standard output in some form: it may have taken hours. */
async function deliver({ result, assembly }: Finished, name: string | undefined, flags: CompileFlags): Promise<void> {
  const json = (): string => `${JSON.stringify(result)}\n`;
  let text: string | undefined;
  let isSaved = false;
  try {
    text = flags.json ? json() : await assembly();
    if (flags.output !== undefined && flags.output !== '-') {
      writeFileSync(flags.output, text);
      isSaved = true;
    }
  } catch (cause) {
    throw new Error(`${(cause as Error).message}\nSo that it is not lost, the result is on standard output.`, {
      cause,
    });
  } finally {
    if (!isSaved) process.stdout.write(text ?? json());
  }
  if (flags.diagram === undefined) return;
  const { diagramSvg } = await import('../writers/diagram/diagram.js');
  writeFileSync(flags.diagram, diagramSvg(result, name));
}

/** Returns the exit status. */
export async function runCompile(
  file: string | undefined,
  flags: CompileFlags,
  optionFlags: OptionFlags,
): Promise<number> {
  const request = await readRequest(file, flags, optionFlags);
  const signal = stopSignal();
  followNpm();
  const reporter = new Reporter(Boolean(flags.quiet) || request.options.verbosity === 0);
  const compiler =
    flags.server === undefined
      ? (await import('./compile-here.js')).compileHere
      : (await import('./compile-remotely.js')).compileRemotely;
  const finished = await compiler(request, flags, reporter, signal);
  if (!finished) {
    reporter.line('Interrupted before there was any circuit.');
    return INTERRUPTED;
  }
  reporter.summary(finished.result);
  await deliver(finished, request.name, flags);
  return finished.result.converged ? 0 : NOT_CONVERGED;
}
