import { deriveSeed, randomIndex, seededRandom } from '../../src/base/random.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { NO_EXTENSIONS } from '../../src/job/extensions.js';
import { isWideJob } from '../../src/job/job.js';
import type { CompilationResult } from '../../src/job/result.js';
import { distance, toRows } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { prepareJob } from '../../src/request/prepare.js';
import { CompilationRun } from '../../src/synthesis/driver/run.js';
import type { ThreadPool } from '../../src/threads/pool.js';
import { gapOnRandomState, randomWideCircuit, toQasm, type WideCircuit } from './wide-circuits.js';

export interface ChaosRequest {
  name: string;
  target: unknown;
  options: object;
  priority: string;
}

/** A wide circuit's request, and the circuit that it was written from. */
const sources = new WeakMap<ChaosRequest, WideCircuit>();

const THREE_QUBIT_GATES = ['toffoli', 'fredkin', 'peres', 'logical_or'];

/** How many compilations of a run take more than milliseconds, unless that is over half of them. */
const SUBSTANTIAL = 500;

/** Mostly tiny compilations, so that faults meet every step of their lives, and some that outlast a time slice. */
export function makeRequest(seed: number, index: number, jobs: number): ChaosRequest {
  const random = seededRandom(deriveSeed(seed, index));
  const pick = <Choice>(choices: Choice[]): Choice => choices[randomIndex(random, choices.length)];
  const request = (target: unknown, options: object): ChaosRequest => ({
    name: `job-${index}`,
    target,
    options: { seed: deriveSeed(seed, index, 1) >>> 1, timeout: 86_400, ...options },
    priority: pick(['low', 'normal', 'high']),
  });
  const spacing = Math.max(2, Math.floor(jobs / SUBSTANTIAL));
  if (index % spacing !== 0) {
    return request({ matrix: toRows(randomUnitary(random, pick([2, 4]))) }, { compiler: pick(['auto', 'search']) });
  }
  const kind = (index / spacing) % 10;
  if (kind < 6) {
    const circuit = randomWideCircuit(random);
    // One in three is searched on. The others have a goal that their first routing meets.
    const aim = kind < 2 ? { effort: 'low' } : { goal_weight: 1000 };
    const wide = request({ qasm: toQasm(circuit) }, { ...aim, gateset: { topology: pick(['all', 'linear']) } });
    sources.set(wide, circuit);
    return wide;
  }
  const target = { named: pick(THREE_QUBIT_GATES) };
  if (kind < 7) return request(target, { compiler: 'auto', effort: 'low' });
  if (kind < 9) return request(target, { compiler: pick(['search', 'leap']), workers: pick([1, 3]) });
  return request(target, { compiler: 'search', search_type: 'breadth', multistart: 12, workers: pick([1, 2]) });
}

/** What is wrong with a result, judged against its target and against the same job run with no Redis and no faults. */
export async function findFault(
  request: ChaosRequest,
  result: CompilationResult,
  pool: ThreadPool,
): Promise<string | undefined> {
  const extensions = NO_EXTENSIONS;
  const { job } = prepareJob(request.target, [request.options], { extensions, randomSeed: () => 0 });
  const gap = isWideJob(job)
    ? gapOnRandomState(sources.get(request) as WideCircuit, result, seededRandom(result.seed))
    : distance(job.target.matrix, circuitMatrix(result));
  if (!result.converged || !(gap < job.options.threshold)) return `is wrong: its circuit is at distance ${gap}`;
  const runner = pool.open(job);
  const run = new CompilationRun(job, { runner, extensions, clock: () => 0 });
  while (!run.stopReason) await run.step();
  const undisturbed = await run.result();
  runner.close();
  const numbers = ({ name, params, qudits }: CompilationResult['gates'][number]): unknown => [name, params, qudits];
  const same = JSON.stringify(undisturbed?.gates.map(numbers)) === JSON.stringify(result.gates.map(numbers));
  return same ? undefined : 'differs from an undisturbed run';
}
