import { createContext, Script } from 'node:vm';

export const OUT_OF_TIME = Symbol('out of time');

// `node:vm` is here only for its watchdog, the one way to interrupt synchronous code. This is all the script there is.
const CALL = new Script('work()');
const scope = createContext({ work: undefined });

/** Runs a function that has no side effects, and abandons it once it has taken `limitMs`. */
export function withinTime<Value>(limitMs: number, work: () => Value): Value | typeof OUT_OF_TIME {
  scope.work = work;
  try {
    return CALL.runInContext(scope, { timeout: limitMs, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return OUT_OF_TIME;
    throw error;
  } finally {
    scope.work = undefined;
  }
}
