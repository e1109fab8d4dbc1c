import type { CompilationResult } from '../job/result.js';
import type { CompileFlags } from './flag-values.js';
import type { Reporter } from './reporter.js';
import type { CompileRequest } from './request.js';

/** A finished compilation, wherever it ran. */
export interface Finished {
  result: CompilationResult;
  assembly(): Promise<string>;
}

/** Resolves to `undefined` when `signal` aborted before there was any circuit. */
export type Backend = (
  request: CompileRequest,
  flags: CompileFlags,
  reporter: Reporter,
  signal: AbortSignal,
) => Promise<Finished | undefined>;
