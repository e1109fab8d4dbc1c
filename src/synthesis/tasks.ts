import { setImmediate } from 'node:timers/promises';
import type { Circuit } from '../circuit/circuit.js';
import { circuitMatrix } from '../circuit/evaluate.js';
import { createObjective } from '../solvers/objective.js';
import type { Candidate, Context } from './compiler.js';
import { createContext } from './context.js';
import type { Extensions } from './extensions.js';
import { checkCandidate } from './final-check.js';
import type { Job } from './job.js';
import type { Task, TaskRunner } from './runner.js';
import { findStage } from './stages.js';

/** The driver's own tasks. No stage can have these names. */
export const CHECK = ':check';
export const ADOPT = ':adopt';

function adopt(circuit: Circuit, { job, extensions }: Context): Candidate {
  const objective = createObjective(job.target, job.options, extensions);
  const weights = new Map(job.options.gateset.two_qudit.map(({ name, weight }) => [name, weight]));
  let weight = 0;
  for (const { name, qudits } of circuit.gates) if (qudits.length > 1) weight += weights.get(name) ?? 1;
  return { circuit, weight, distance: objective.evaluate(circuitMatrix(circuit, extensions.gates, objective.input)) };
}

export function executeTask(task: Task, context: Context, stopped: () => boolean): unknown {
  if (task.stage === CHECK) return checkCandidate(task.input as Candidate, context);
  if (task.stage === ADOPT) return adopt(task.input as Circuit, context);
  return findStage(task.stage, context.extensions).run(task.input, context, stopped);
}

/** Runs tasks on the calling thread, letting the event loop turn before each. */
export function inlineRunner(job: Job, extensions: Extensions): TaskRunner {
  const context = createContext(job, extensions);
  return {
    async run(tasks, signal, isLate = (): boolean => false): Promise<unknown[] | undefined> {
      const outcomes: unknown[] = [];
      for (const task of tasks) {
        await setImmediate();
        if (signal?.aborted) return undefined;
        let wasCutShort = false;
        const stopped = (): boolean => {
          wasCutShort ||= isLate();
          return wasCutShort;
        };
        outcomes.push(executeTask(task, context, stopped));
        if (wasCutShort) return undefined;
      }
      return outcomes;
    },
    close(): void {},
  };
}
