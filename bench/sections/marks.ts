import { using } from '../children.js';
import { ABSENT, duration, everyRow, verdict } from '../report/cells.js';
import { type Run, reaches } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';
import { type Mark, markKey } from '../targets.js';

export interface MarkRow extends Mark {
  key: string;
  /** The timeout that was given: the mark's own, or a shorter one. */
  allowed: number;
  /** How many were planned. The rest are left out once the mark is missed whatever they do. */
  seeds: number;
  runs: Run[];
}

function hits({ runs, mark, timeout }: MarkRow): number {
  return runs.filter((run) => reaches(run, mark) && run.seconds <= timeout).length;
}

function enough(hitCount: number, seeds: number): boolean {
  return 3 * hitCount >= 2 * seeds;
}

function isMet(row: MarkRow): boolean {
  return enough(hits(row), row.seeds);
}

export const marks: Section<MarkRow> = {
  name: 'marks',
  title: 'The marks',

  measure: ({ targets, marks, seeds, markLimitSeconds, wanted }, save) =>
    using(Service.start(), async (service) => {
      for (const { name, matrix } of targets) {
        for (const mark of marks.filter((mark) => mark.target === name && wanted(markKey(mark)))) {
          const allowed = Math.min(mark.timeout, markLimitSeconds);
          const row: MarkRow = { ...mark, key: markKey(mark), allowed, seeds, runs: [] };
          for (let seed = 1; seed <= seeds && enough(hits(row) + seeds - row.runs.length, seeds); seed++) {
            const options = { effort: 'max', goal_weight: mark.mark, timeout: allowed, seed };
            row.runs.push(await service.compile(matrix, mark.topology, options));
          }
          save(row);
        }
      }
    }),

  present(rows): Findings {
    const describe = (run: Run): string => run.fault ?? `${run.cnots} in ${duration(run.seconds)}`;
    const list = (topology: MarkRow['topology']): string => {
      const entries = rows
        .filter((row) => row.topology === topology)
        .map(({ target, mark, published = mark }) => `${target} ${mark}${published === mark ? '' : ` (${published})`}`);
      return `Topology \`${topology}\`: ${entries.join(', ')}.`;
    };
    return {
      goals: everyRow('Each mark is reached within its timeout in two of three seeds', rows, isMet),
      notes: [
        'CNOTs, with the published count in brackets where one is known and differs.',
        ...[...new Set(rows.map((row) => row.topology))].map(list),
      ],
      tables: [
        {
          detail: true,
          head: ['Target', 'Topology', 'Published', 'Mark', 'Timeout', 'CNOTs and time, by seed', 'Reached', 'Verdict'],
          rows: rows.map((row) => [
            row.target,
            row.topology,
            row.published ?? ABSENT,
            row.mark,
            `${row.timeout} s${row.allowed < row.timeout ? `, cut to ${row.allowed} s` : ''}`,
            row.runs.map(describe).join('; '),
            `${hits(row)} of ${row.runs.length}`,
            verdict(isMet(row)),
          ]),
        },
      ],
    };
  },
};
