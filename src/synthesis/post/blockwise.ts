import { deriveSeed } from '../../base/random.js';
import { type Block, blockCircuit, cutIntoBlocks } from '../../circuit/blocks.js';
import type { Circuit, Operation } from '../../circuit/circuit.js';
import { circuitMatrix } from '../../circuit/evaluate.js';
import type { Edge } from '../../circuit/gateset.js';
import { targetEdges } from '../../circuit/topology.js';
import type { ResolvedOptions } from '../../job/job.js';
import { circuitWeight } from '../../job/violations.js';
import { DEFAULT_COMPARISON } from '../../objectives/comparisons.js';
import { circuitOf, distanceBar, finishedWith, requirePrevious, type Status } from '../stage/candidate.js';
import { createContext } from '../stage/context.js';
import { measureCircuit } from '../stage/measure-circuit.js';
import type { AnyStage, Candidate, Context, Stage } from '../stage/stage.js';

const BLOCKS_PER_BATCH = 8;
const QUBIT_BLOCK = { width: 3, links: 24, fits: 400 };
const QUTRIT_BLOCK = { width: 2, links: 10, fits: 40 };
/** Errors add up as amplitudes at worst, so even 10,000 blocks this exact leave δ under 1e-14. */
const BLOCK_THRESHOLD = 1e-22;
/** How often the whole circuit is multiplied out, which a long one makes slow. */
const CHECKS = 4;

interface BlockwiseState {
  best: Candidate;
  /** The circuit without its gates, and its blocks. Those before `cursor` are done. */
  cut?: { frame: Circuit; blocks: Block[] };
  cursor: number;
  checkedAt: number;
  changed: boolean;
  fits: number;
}

type BlockwiseTask = { whole: Candidate } | { check: Circuit } | { frame: Circuit; block: Block; seed: number };

type BlockwiseOutcome =
  Pick<BlockwiseState, 'cut'> | { distance: number } | { gates: Operation[] | null; fits: number };

function limitsOf({ device }: Context): typeof QUBIT_BLOCK {
  return device.radix === 2 ? QUBIT_BLOCK : QUTRIT_BLOCK;
}

/** A job of its own, whose target is what the block does. */
function blockContext(circuit: Circuit, qudits: number[], seed: number, { job, extensions }: Context): Context {
  const topology = targetEdges(job.options.gateset, job.target)
    .map(([a, b]): Edge => [qudits.indexOf(a), qudits.indexOf(b)])
    .filter((edge) => !edge.includes(-1));
  const options: ResolvedOptions = {
    ...job.options,
    gateset: { ...job.options.gateset, topology },
    threshold: BLOCK_THRESHOLD,
    weight_limit: null,
    goal_weight: null,
    solver: 'least_squares',
    multistart: 1,
    error_func: { name: 'matrix_residuals' },
    eval_func: { name: DEFAULT_COMPARISON },
    objective: null,
    seed,
  };
  const target = { qudits: circuit.qudits, radix: circuit.radix, matrix: circuitMatrix(circuit, extensions.gates) };
  return createContext({ target, options }, extensions);
}

function rewrite(
  stage: AnyStage,
  { frame, block, seed }: { frame: Circuit; block: Block; seed: number },
  outer: Context,
  stopped: () => boolean,
): { gates: Operation[] | null; fits: number } {
  if (block.links === 0) return { gates: null, fits: 0 };
  const { qudits } = block;
  const circuit = blockCircuit(frame, block);
  const context = blockContext(circuit, qudits, seed, outer);
  const previous = { circuit, weight: circuitWeight(circuit, context), distance: 0 };
  let state = stage.start(context, previous);
  let status = stage.status(state, context);
  while (!status.stop && status.fits < limitsOf(outer).fits && !stopped()) {
    const outcomes = stage.propose(state, context).map((task) => stage.run(task, context, stopped));
    state = stage.absorb(state, outcomes, context, () => {});
    status = stage.status(state, context);
  }
  const { best = previous, fits } = status;
  const { gates } = circuitOf(best, context);
  const gains = best.weight < previous.weight || gates.length < block.gates.length;
  const placed = gates.map((gate) => ({ ...gate, qudits: gate.qudits.map((qudit) => qudits[qudit]) }));
  return { gates: gains ? placed : null, fits };
}

function circuitToCheck({ cut, cursor, checkedAt, changed }: BlockwiseState): Circuit | undefined {
  if (!cut || !changed) return undefined;
  const isDue = cursor === cut.blocks.length || cursor - checkedAt >= cut.blocks.length / CHECKS;
  return isDue ? { ...cut.frame, gates: cut.blocks.flatMap((block) => block.gates) } : undefined;
}

/** Applies a post-processor to each small block of a circuit that is too long to fit whole. */
export function blockwise(stage: AnyStage): Stage<BlockwiseState, BlockwiseTask, BlockwiseOutcome> {
  return {
    start: (_, previous) => ({ best: requirePrevious(previous), cursor: 0, checkedAt: 0, changed: false, fits: 0 }),
    propose(state, { job }): BlockwiseTask[] {
      const { best, cut, cursor } = state;
      if (!cut) return [{ whole: best }];
      const check = circuitToCheck(state);
      if (check) return [{ check }];
      return cut.blocks
        .slice(cursor, cursor + BLOCKS_PER_BATCH)
        .map((block, i) => ({ frame: cut.frame, block, seed: deriveSeed(job.options.seed, cursor + i) }));
    },
    run(task, context, stopped): BlockwiseOutcome {
      if ('block' in task) return rewrite(stage, task, context, stopped);
      if ('check' in task) return { distance: measureCircuit(task.check, context).value };
      const circuit = circuitOf(task.whole, context);
      const { width, links } = limitsOf(context);
      return { cut: { frame: { ...circuit, gates: [] }, blocks: cutIntoBlocks(circuit.gates, width, links) } };
    },
    absorb(state, outcomes, context, log): BlockwiseState {
      const circuit = circuitToCheck(state);
      const blocks = state.cut?.blocks ?? [];
      for (const outcome of outcomes) {
        if ('gates' in outcome) {
          if (outcome.gates) blocks[state.cursor] = { ...blocks[state.cursor], gates: outcome.gates };
          state.changed ||= outcome.gates !== null;
          state.fits += outcome.fits;
          state.cursor++;
        } else if (!('distance' in outcome)) {
          state.cut = outcome.cut;
        } else if (circuit && outcome.distance < distanceBar(state.best, context)) {
          state.best = { circuit, distance: outcome.distance, weight: circuitWeight(circuit, context) };
          Object.assign(state, { checkedAt: state.cursor, changed: false });
          log(2, `Rewrote ${state.cursor} of ${blocks.length} blocks: weight ${state.best.weight}`);
        } else {
          Object.assign(state, { cursor: blocks.length, changed: false });
          log(1, 'Rewriting blocks moved the circuit too far, so the last good one stays');
        }
      }
      return state;
    },
    status({ best, cut, cursor, changed, fits }, context): Status {
      const isOver = cut && cursor === cut.blocks.length && !changed;
      return { best, fits, stop: isOver ? finishedWith(best, context) : undefined };
    },
  };
}
