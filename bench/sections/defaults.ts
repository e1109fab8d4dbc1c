import { using } from '../children.js';
import { countRange, duration, everyRow, peerCell } from '../report/cells.js';
import { correctCounts, type Run, reaches, repeat, summarisePeer } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';
import { highMedian } from '../statistics.js';
import { markKey } from '../targets.js';

interface DefaultsRow {
  key: string;
  mark: number;
  ours: Run[];
  level1: Run[];
}

function hits({ ours, mark }: DefaultsRow, withinSeconds: number = Infinity): number {
  return ours.filter((run) => reaches(run, mark) && run.seconds < withinSeconds).length;
}

function earlyHits(row: DefaultsRow): number {
  return hits(row, summarisePeer(row.level1)?.seconds);
}

export const defaults: Section<DefaultsRow> = {
  name: 'defaults',
  title: 'The 3-qubit marks with default options',

  measure: (plan, save, peers) =>
    using(Service.start(), async (service) => {
      for (const { name, matrix } of plan.targets.filter(({ qubits }) => qubits === 3)) {
        for (const mark of plan.marks.filter((mark) => mark.target === name && plan.wanted(markKey(mark)))) {
          const { topology } = mark;
          const ours = await repeat(plan.quick ? 3 : 20, Infinity, (seed) =>
            service.compile(matrix, topology, { seed }),
          );
          const level1 = await repeat(plan.seeds, plan.budgetSeconds, (seed) =>
            peers.compile('bqskit', matrix, topology, { seed, level: 1 }),
          );
          save({ key: markKey(mark), mark: mark.mark, ours, level1 });
        }
      }
    }),

  present(rows): Findings {
    const isReliable = (row: DefaultsRow): boolean => 20 * earlyHits(row) >= 19 * row.ours.length;
    const isNoLonger = ({ ours, level1 }: DefaultsRow): boolean =>
      Math.max(...correctCounts(ours)) <= (summarisePeer(level1)?.cnots ?? Number.MAX_VALUE);
    return {
      goals: [
        ...everyRow('19 of 20 seeds return the 3-qubit mark, sooner than BQSKit level 1 answers', rows, isReliable),
        ...everyRow('None of those seeds has more CNOTs than BQSKit level 1', rows, isNoLonger),
      ],
      tables: [
        {
          detail: true,
          head: ['Target', 'Mark', 'Our CNOTs', 'Reached', 'And sooner', 'Median', 'Slowest', 'BQSKit level 1'],
          rows: rows.map((row) => {
            const seconds = row.ours.map((run) => run.seconds);
            return [
              row.key,
              row.mark,
              countRange(row.ours),
              `${hits(row)} of ${row.ours.length}`,
              earlyHits(row),
              duration(highMedian(seconds)),
              duration(Math.max(...seconds)),
              peerCell(summarisePeer(row.level1)),
            ];
          }),
        },
      ],
    };
  },
};
