import { deriveSeed, seededRandom } from '../../src/base/random.js';
import type { Matrix } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { using } from '../children.js';
import type { Edge, Topology } from '../circuits.js';
import { RANDOM_FAMILIES } from '../formulas.js';
import { ABSENT, duration, everyRow } from '../report/cells.js';
import { type Run, reaches } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';

const TOPOLOGIES = ['linear', 'ring', 'star', 'all', 'tree'] as const;
const STATE = 'state';
const STATE_CNOTS = 7;

/** So large that the first correct circuit ends the compilation. */
const ANY_WEIGHT = 1e6;

interface Case {
  family: string;
  qubits: number;
  topology: (typeof TOPOLOGIES)[number];
  /** Without one it runs to its timeout. */
  goal?: number;
  seed: number;
}

interface ConvergenceRow extends Case {
  key: string;
  run: Run;
}

function timeoutFor(qubits: number): number {
  return qubits <= 4 ? 3 : 30;
}

/** A binary tree, rooted at the last qubit. */
function tree(qubits: number): Edge[] {
  return Array.from({ length: qubits - 1 }, (_, i): Edge => [qubits - 2 - i, qubits - 1 - (i >> 1)]);
}

/** Small sizes try every topology that differs. Larger ones try a line and one other, in turn. */
function cases(quick: boolean): Case[] {
  const first = (quick ? [2, 3, 4, 5] : [2, 3, 4, 5, 6, 7]).flatMap((qubits) =>
    Object.keys(RANDOM_FAMILIES).flatMap((family, index) => {
      const others = qubits <= 4 ? TOPOLOGIES.slice(1, 2 * qubits - 3) : [TOPOLOGIES[1 + ((index + qubits) % 4)]];
      return [TOPOLOGIES[0], ...others].map(
        (topology): Case => ({ family, qubits, topology, goal: ANY_WEIGHT, seed: 1 }),
      );
    }),
  );
  const toTimeout = (quick ? [4] : [4, 7]).map(
    (qubits): Case => ({ family: 'permutation', qubits, topology: 'linear', seed: 2 }),
  );
  const states = Array.from(
    { length: quick ? 2 : 10 },
    (_, i): Case => ({ family: STATE, qubits: 4, topology: 'all', goal: STATE_CNOTS, seed: i + 1 }),
  );
  return [...first, ...toTimeout, ...states];
}

function targetOf({ family, qubits, topology, seed }: Case): Matrix {
  const random = seededRandom(deriveSeed(seed, qubits, TOPOLOGIES.indexOf(topology)));
  return family === STATE ? randomUnitary(random, 2 ** qubits, 1) : RANDOM_FAMILIES[family](random, qubits);
}

export const convergence: Section<ConvergenceRow> = {
  name: 'convergence',
  title: 'Random and degenerate targets',

  measure: ({ quick, wanted }, save) =>
    using(Service.start(), async (service) => {
      for (const item of cases(quick)) {
        const { family, qubits, goal, seed } = item;
        const key = `${family}${qubits} ${item.topology} seed ${seed}`;
        if (!wanted(key)) continue;
        const topology: Topology = item.topology === 'tree' ? tree(qubits) : item.topology;
        const stop = goal === undefined ? { effort: 'max' } : { goal_weight: goal };
        const run = await service.compile(targetOf(item), topology, { ...stop, seed, timeout: timeoutFor(qubits) });
        save({ ...item, key, run });
      }
    }),

  present(rows): Findings {
    const cell = (row?: ConvergenceRow): string =>
      row ? (row.run.fault ?? `${row.run.cnots} in ${duration(row.run.seconds)}`) : ABSENT;
    const first = rows.filter(({ goal }) => goal === ANY_WEIGHT);
    const kinds = new Map(first.map((row) => [`${row.family} ${row.qubits}`, row]));
    const unitaries = rows.filter(({ family }) => family !== STATE);
    const states = rows.filter(({ family }) => family === STATE);
    const generic = first
      .filter(({ family, topology }) => family === 'Haar' && topology === 'linear')
      .map((row) => `${row.qubits} qubits, ${cell(row)}`);
    return {
      goals: [
        ...everyRow('Every target converges with `timeout` 3 up to 4 qubits, and 30 up to 7', unitaries, ({ run }) =>
          reaches(run),
        ),
        ...everyRow(`Random 4-qubit states take at most ${STATE_CNOTS} CNOTs all-to-all`, states, ({ run }) =>
          reaches(run, STATE_CNOTS),
        ),
      ],
      notes:
        generic.length > 0 ? [`CNOTs of the first correct circuit, Haar-random on a line: ${generic.join('; ')}.`] : [],
      tables: [
        {
          caption: 'CNOTs of the first correct circuit, and the time to it.',
          detail: true,
          head: ['Target', 'Qubits', ...TOPOLOGIES],
          rows: [...kinds.values()].map(({ family, qubits }) => {
            const alike = first.filter((row) => row.family === family && row.qubits === qubits);
            return [family, qubits, ...TOPOLOGIES.map((name) => cell(alike.find(({ topology }) => topology === name)))];
          }),
        },
        {
          caption: 'Runs to the timeout, and states.',
          detail: true,
          head: ['Target', 'Timeout', 'CNOTs and time', 'δ'],
          rows: rows
            .filter(({ goal }) => goal !== ANY_WEIGHT)
            .map((row) => [
              row.key,
              `${timeoutFor(row.qubits)} s`,
              cell(row),
              row.run.distance?.toExponential(1) ?? ABSENT,
            ]),
        },
      ],
    };
  },
};
