import { deriveSeed, seededRandom } from '../../src/base/random.js';
import { using } from '../children.js';
import { quantumVolume, randomBricks, randomCnots } from '../random-circuits.js';
import { duration } from '../report/cells.js';
import { type Run, reaches } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { Service } from '../service.js';

const TIMEOUT = 20;

/** Each shape is the qubits, and the layers or CNOTs. Some are at the edge of what can be found. */
const FAMILIES = [
  { name: 'quantum volume', make: quantumVolume, topology: 'all', shapes: ['4 4', '5 5', '6 3'] },
  { name: 'bricks', make: randomBricks, topology: 'linear', shapes: ['4 6', '5 6', '6 4', '7 3'] },
  { name: 'CNOTs', make: randomCnots, topology: 'all', shapes: ['4 12', '5 12', '6 10', '5 20'] },
] as const;

interface HiddenRow {
  key: string;
  cnots: number;
  runs: Run[];
}

export const hidden: Section<HiddenRow> = {
  name: 'hidden',
  title: 'Random circuits, given as matrices',

  measure: ({ quick, seeds, wanted }, save) =>
    using(Service.start(), async (service) => {
      for (const { name, make, topology, shapes } of FAMILIES) {
        for (const shape of quick ? shapes.slice(0, 1) : shapes) {
          const [qubits, length] = shape.split(' ').map(Number);
          const row: HiddenRow = { key: `${name} ${qubits} × ${length} ${topology}`, cnots: 0, runs: [] };
          if (!wanted(row.key)) continue;
          for (let seed = 1; seed <= seeds; seed++) {
            const { matrix, cnots } = make(seededRandom(deriveSeed(seed, qubits, length)), qubits, length);
            row.cnots = cnots;
            row.runs.push(await service.compile(matrix, topology, { seed, goal_weight: cnots, timeout: TIMEOUT }));
          }
          save(row);
        }
      }
    }),

  present(rows): Findings {
    const cell = ({ fault, cnots, seconds }: Run): string => fault ?? `${cnots} in ${duration(seconds)}`;
    const runs = rows.flatMap((row) => row.runs.map((run) => ({ row, run })));
    const missed = runs.filter(({ row, run }) => !reaches(run, row.cnots));
    const misses = missed.map(({ row, run }) => `${row.key}, ${run.fault ?? run.cnots} for ${row.cnots}`).join('; ');
    const reached = `${runs.length - missed.length} of ${runs.length} runs reach their circuit's count within ${TIMEOUT} s.`;
    return {
      goals: [],
      notes: [misses ? `${reached} The rest (qubits × layers or CNOTs): ${misses}.` : reached],
      tables: [
        {
          caption: `Qubits × layers, or × CNOTs. Each run has its own circuit, and ends at its count or after ${TIMEOUT} s.`,
          detail: true,
          head: ['Circuit', 'Its CNOTs', 'Our CNOTs and time'],
          rows: rows.map(({ key, cnots, runs }) => [key, cnots, runs.map(cell).join('; ')]),
        },
      ],
    };
  },
};
