import { seededRandom } from '../base/random.js';
import { namedUnitary } from '../circuit/named.js';
import type { Target } from '../circuit/target.js';
import { NO_EXTENSIONS } from '../job/extensions.js';
import type { ResolvedOptions } from '../job/job.js';
import { resolveGateset } from '../job/options/gateset.js';
import { randomUnitary } from '../linalg/random-unitary.js';
import { readMatrixValue } from '../readers/entries.js';
import { resolveOptions } from '../request/resolve.js';
import { findStage } from '../synthesis/driver/stages.js';
import { CHECK, executeTask } from '../synthesis/driver/tasks.js';
import { createContext } from '../synthesis/stage/context.js';

const ROUNDS = 8;

function rehearse(target: Target, compiler: ResolvedOptions['compiler']): void {
  const reading = { extensions: NO_EXTENSIONS, readMatrix: readMatrixValue, warnings: [] };
  const gateset = resolveGateset(undefined, reading);
  const circumstances = { target, gateset, endianness: 'big', threshold: 1e-10, randomSeed: (): number => 1 } as const;
  const options = resolveOptions({ compiler, seed: 1 }, circumstances, reading);
  const context = createContext({ target, options }, NO_EXTENSIONS);
  const stage = findStage(compiler, context);
  let state = stage.start(context, undefined);
  for (let round = 0; round < ROUNDS && !stage.status(state, context).stop; round++) {
    const outcomes = stage.propose(state, context).map((task) => stage.run(task, context, () => false));
    state = stage.absorb(state, outcomes, context, () => {});
  }
  const { best } = stage.status(state, context);
  if (best) executeTask({ stage: CHECK, input: best }, context, () => false);
}

/** V8 first runs both JavaScript and WebAssembly unoptimised, and the first caller should not pay for that. */
export function warmUp(): void {
  for (const matrix of [namedUnitary('toffoli'), randomUnitary(seededRandom(1), 8)]) {
    for (const compiler of ['auto', 'search'] as const) rehearse({ qudits: 3, radix: 2, matrix }, compiler);
  }
}
