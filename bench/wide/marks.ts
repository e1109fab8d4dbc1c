// The marks of a folder's circuits, with `effort: "max"`.
import { THRESHOLD } from '../circuits.js';
import { ABSENT, duration, everyRow } from '../report/cells.js';
import { reaches } from '../runs.js';
import type { Findings, Goal, Section, Table } from '../section.js';
import type { WideCircuit } from './catalogue.js';
import { type WideRun, WideRunner } from './runs.js';
import { withWideService } from './service.js';
import { circuitTable, countCell } from './tables.js';

const TIMEOUT = 60;
const NAM = 'nam';

/** CNOTs that version 1.0.0 left after a minute, on circuits that it accepted. */
const RELEASED = new Map([
  ['barenco_tof_4', 26],
  ['mod5_4', 10],
  ['vqe_uccsd_n6', 188],
]);

export interface WideMarkRow extends Pick<WideCircuit, 'key' | 'name' | 'input' | 'published'> {
  routed: boolean;
  mark: number;
  /** The timeout that was given. */
  allowed: number;
  /** How many rows the section has when none is filtered out. */
  planned: number;
  run: WideRun;
}

/** From the POST; infinite if the mark was not reached, or if the circuit that came back failed its check. */
export function secondsToMark({ run, mark }: WideMarkRow): number {
  if (!reaches(run, mark)) return Infinity;
  const first = run.improvements?.find(({ weight, distance }) => weight <= mark && distance < THRESHOLD);
  return Math.min(run.seconds, first?.seconds ?? Infinity);
}

/** A goal for a whole section is missed until all its rows are there. */
function overAll(rows: WideMarkRow[], goal: Goal): Goal {
  const lacking = Math.max(...rows.map(({ planned }) => planned)) - rows.length;
  return lacking > 0 ? { ...goal, found: `${goal.found}; ${lacking} not measured`, met: false } : goal;
}

function totalGoal(rows: WideMarkRow[]): Goal {
  const total = (count: (row: WideMarkRow) => number): number => rows.reduce((sum, row) => sum + count(row), 0);
  const ours = total(({ run }) => (reaches(run) ? (run.cnots as number) : Number.NaN));
  const published = total((row) => row.published ?? Number.NaN);
  const shown = (count: number): string => (Number.isNaN(count) ? ABSENT : count.toLocaleString('en-US'));
  return overAll(rows, {
    text: `The \`${NAM}\` suite totals fewer CNOTs than each circuit's best published count, added up`,
    found: `${shown(ours)} against ${shown(published)}`,
    met: ours < published,
  });
}

function table(rows: WideMarkRow[], toTheEnd: boolean): Table {
  const [{ routed }] = rows;
  const cells = (row: WideMarkRow): (string | number)[] => [
    ...(routed ? [] : [row.input, row.published ?? ABSENT]),
    row.mark,
    reaches(row.run, row.mark) ? duration(secondsToMark(row)) : `missed: ${countCell(row.run)}`,
    ...(toTheEnd ? [countCell(row.run)] : []),
  ];
  const head = [
    ...(routed ? [] : ['Input', 'Published']),
    'Mark',
    'Reached after',
    ...(toTheEnd ? ['At the end'] : []),
  ];
  return circuitTable(routed, head, rows, cells);
}

function markSection(name: string, title: string, includes: (circuit: WideCircuit) => boolean): Section<WideMarkRow> {
  const toTheEnd = name === `wide-${NAM}`;
  return {
    name,
    title,
    async measure(plan, save, peers): Promise<void> {
      const circuits = plan.circuits.filter((circuit) => circuit.mark !== undefined && includes(circuit));
      const chosen = circuits.filter(({ key }) => plan.wanted(key));
      if (chosen.length === 0) return;
      const runner = new WideRunner(plan, peers);
      const allowed = Math.min(TIMEOUT, plan.markLimitSeconds);
      await withWideService(async (service) => {
        for (const circuit of chosen) {
          const { key, name, input, published, mark = 0, edges } = circuit;
          const options = { effort: 'max', timeout: allowed, goal_weight: toTheEnd ? undefined : mark };
          const run = await runner.ours(service, circuit, options);
          save({ key, name, input, published, mark, routed: Boolean(edges), allowed, planned: circuits.length, run });
        }
      });
    },
    present(rows): Findings {
      const inTime = everyRow(
        `${title}: each is reached in ${TIMEOUT} s`,
        rows,
        (row) => secondsToMark(row) <= TIMEOUT,
      );
      const accepted = rows.filter(({ key }) => RELEASED.has(key));
      const counts = accepted.map(({ key }) => `${key} ${RELEASED.get(key)}`).join(', ');
      const cut = rows.filter(({ allowed }) => allowed < TIMEOUT).map(({ allowed }) => allowed);
      return {
        goals: [
          ...inTime.map((goal) => overAll(rows, goal)),
          ...(toTheEnd ? [totalGoal(rows)] : []),
          ...everyRow(`No more CNOTs than version 1.0.0 left (${counts})`, accepted, ({ key, run }) =>
            reaches(run, RELEASED.get(key)),
          ),
        ],
        notes: cut.length > 0 ? [`${cut.length} of these runs were cut, to ${Math.min(...cut)} s at the least.`] : [],
        tables: [table(rows, toTheEnd)],
      };
    },
  };
}

export const wideNam = markSection(
  `wide-${NAM}`,
  `The marks of the \`${NAM}\` suite`,
  ({ suite, edges }) => !edges && suite === NAM,
);
export const wideMarks = markSection('wide-marks', 'The other marks', ({ suite, edges }) => !edges && suite !== NAM);
export const wideRouted = markSection('wide-routed', 'The routed marks', ({ edges }) => edges !== undefined);
