// Qiskit and pytket on every wide circuit, and a race with BQSKit on the smallest.
import { ABSENT, duration, everyRow, peerCell, times } from '../report/cells.js';
import { secondsToReach, summarisePeer } from '../runs.js';
import type { Findings, Section } from '../section.js';
import { lowMedian } from '../statistics.js';
import type { WideCircuit } from './catalogue.js';
import { describeRun, type WideRun, WideRunner } from './runs.js';
import { withWideService } from './service.js';
import { circuitTable, countCell } from './tables.js';

const RACES = 5;
const SPEED_UP = 100;

interface PeersRow {
  key: string;
  name: string;
  routed: boolean;
  qiskit: WideRun;
  pytket?: WideRun;
}

export const widePeers: Section<PeersRow> = {
  name: 'wide-peers',
  title: 'Qiskit and pytket',

  async measure(plan, save, peers): Promise<void> {
    const runner = new WideRunner(plan, peers);
    for (const circuit of plan.circuits.filter(({ key }) => plan.wanted(key))) {
      const { key, name, edges } = circuit;
      const qiskit = await runner.theirs('wide-qiskit', circuit);
      const pytket = edges ? undefined : await runner.theirs('wide-pytket', circuit);
      save({ key, name, routed: edges !== undefined, qiskit, pytket });
    }
  },

  present(rows): Findings {
    const spread = (who: string, runs: WideRun[]): string[] => {
      const seconds = runs.map((run) => run.seconds);
      return runs.length > 0 ? [`${who} ${duration(lowMedian(seconds))} and ${duration(Math.max(...seconds))}`] : [];
    };
    const qiskit = (routed: boolean): WideRun[] => rows.flatMap((row) => (row.routed === routed ? row.qiskit : []));
    const pytket = rows.flatMap((row) => row.pytket ?? []);
    const spreads = [spread('Qiskit', qiskit(false)), spread('Qiskit routed', qiskit(true)), spread('pytket', pytket)];
    return {
      goals: [],
      notes: [`Median and longest time: ${spreads.flat().join('; ')}.`],
      tables: [
        circuitTable(false, ['Qiskit', 'pytket'], rows, (row) => [countCell(row.qiskit), countCell(row.pytket)]),
        circuitTable(true, ['Qiskit'], rows, (row) => [countCell(row.qiskit)]),
        {
          detail: true,
          head: ['Circuit', 'Qiskit', 'pytket'],
          rows: rows.map((row) => [row.key, describeRun(row.qiskit), row.pytket ? describeRun(row.pytket) : ABSENT]),
        },
      ],
    };
  },
};

export interface RaceRow {
  key: string;
  theirs: WideRun;
  /** Told BQSKit's count, if it had one. */
  ours?: WideRun;
}

/** Those past 7 qubits with the fewest CNOTs as they come in, on all pairs. */
export function smallest(circuits: WideCircuit[]): WideCircuit[] {
  const wide = circuits.filter(({ qubits, edges }) => qubits > 7 && !edges);
  return wide.toSorted((a, b) => a.input - b.input).slice(0, RACES);
}

function speedUp({ theirs, ours }: RaceRow): number {
  return ours ? theirs.seconds / secondsToReach([ours], theirs.cnots) : Number.NaN;
}

export const wideBqskit: Section<RaceRow> = {
  name: 'wide-bqskit',
  title: 'BQSKit',

  measure: (plan, save, peers) =>
    withWideService(async (service) => {
      const runner = new WideRunner(plan, peers);
      for (const circuit of smallest(plan.circuits).filter(({ key }) => plan.wanted(key))) {
        const theirs = await runner.theirs('wide-bqskit', circuit);
        const options = { goal_weight: theirs.cnots, timeout: plan.limitSeconds };
        const ours = theirs.cnots === undefined ? undefined : await runner.ours(service, circuit, options);
        save({ key: circuit.key, theirs, ours });
      }
    }),

  present: (rows) => ({
    goals: everyRow(
      `Where BQSKit finishes, we reach its count at least ${SPEED_UP} times sooner`,
      rows.filter(({ ours }) => ours),
      (row) => speedUp(row) >= SPEED_UP,
    ),
    tables: [
      {
        head: ['Circuit', 'BQSKit level 1', 'Gatewright, told its count', 'Sooner'],
        rows: rows.map((row) => [
          row.key,
          peerCell(summarisePeer([row.theirs])),
          row.ours ? describeRun(row.ours) : ABSENT,
          times(speedUp(row)),
        ]),
      },
    ],
  }),
};
