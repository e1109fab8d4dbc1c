import { namedUnitary } from '../circuit/named.js';
import type { Target } from '../circuit/target.js';
import { randomUnitary, seededRandom } from '../linalg/random.js';
import { createContext } from '../synthesis/context.js';
import { NO_EXTENSIONS } from '../synthesis/extensions.js';
import { checkCandidate } from '../synthesis/final-check.js';
import type { ResolvedOptions } from '../synthesis/job.js';
import { findStage } from '../synthesis/stages.js';

const OPTIONS: ResolvedOptions = {
  compiler: 'auto',
  gateset: {
    two_qudit: [{ name: 'CNOT', weight: 1 }],
    single_qudit: 'U3',
    topology: 'linear',
    directed: false,
    radix: 2,
  },
  threshold: 1e-10,
  timeout: 1,
  weight_limit: null,
  goal_weight: null,
  effort: 'low',
  search_type: 'astar',
  heuristic: { distance: 10, weight: 1 },
  beams: 2,
  threads: 1,
  solver: 'least_squares',
  multistart: 1,
  error_func: { name: 'matrix_residuals' },
  eval_func: { name: 'matrix_distance_squared' },
  objective: null,
  min_depth: 4,
  reoptimize_size: 5,
  post_processors: [],
  structure: null,
  workers: 1,
  seed: 1,
  endianness: 'big',
  normalize: false,
  verbosity: 0,
};

const ROUNDS = 8;

function rehearse(target: Target, compiler: ResolvedOptions['compiler']): void {
  const context = createContext({ target, options: { ...OPTIONS, compiler } }, NO_EXTENSIONS);
  const stage = findStage(compiler, NO_EXTENSIONS);
  let state = stage.start(context, undefined);
  for (let round = 0; round < ROUNDS && !stage.status(state, context).stop; round++) {
    const outcomes = stage.propose(state, context).map((task) => stage.run(task, context, () => false));
    state = stage.absorb(state, outcomes, context, () => {});
  }
  const { best } = stage.status(state, context);
  if (best) checkCandidate(best, context);
}

/** V8 first runs both JavaScript and WebAssembly unoptimised, and the first caller should not pay for that. */
export function warmUp(): void {
  for (const matrix of [namedUnitary('toffoli'), randomUnitary(seededRandom(1), 8)]) {
    for (const compiler of ['auto', 'search'] as const) rehearse({ qudits: 3, radix: 2, matrix }, compiler);
  }
}
