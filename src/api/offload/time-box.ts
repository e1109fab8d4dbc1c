import { createContext, Script } from 'node:vm';

export const OUT_OF_TIME = Symbol('out of time');

// `node:vm` is here only for its watchdog, the one way to interrupt synchronous code. A second thread for small work,
// terminated at an overrun, would not do. Measured on Node 20 and two busy cores, a thread that has loaded the operations
// takes 30 MB, more than the API has left of its 250, and 0.6 s to replace, for which all small requests would wait.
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
