import type { Results, Sitting } from '../results.js';
import type { Findings, Goal, Section, Table } from '../section.js';
import { duration, verdict } from './cells.js';

const START = '<!-- Written by npm run bench: start -->';
const END = '<!-- Written by npm run bench: end -->';

export interface Measured extends Results {
  section: Section;
}

function renderTable({ caption, head, rows }: Table): string {
  const line = (cells: (string | number)[]): string =>
    `| ${cells
      .map((cell) =>
        String(cell)
          .replace(/[|<[\\]/g, '\\$&')
          .replace(/\s+/g, ' '),
      )
      .join(' | ')} |`;
  const lines = [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)];
  return [...(caption ? [caption, ''] : []), ...lines].join('\n');
}

function goalTable(goals: Goal[]): Table {
  return {
    head: ['Goal', 'Measured', 'Verdict'],
    rows: goals.map(({ text, found, met }) => [text, found, verdict(met)]),
  };
}

export function renderFindings({ goals, tables }: Findings): string {
  return [goalTable(goals), ...tables]
    .filter(({ rows }) => rows.length > 0)
    .map(renderTable)
    .join('\n\n');
}

function renderSitting({ date, command, seconds }: Sitting): string {
  return `Measured on ${date} by \`${command}\`, ${seconds ? `in ${duration(seconds)}` : 'which **did not finish**'}.`;
}

function renderSetting(sittings: Sitting[]): string {
  const distinct = (texts: string[]): string[] => [...new Set(texts)];
  const versions = sittings.flatMap(({ versions }) => Object.entries(versions).map((entry) => entry.join(' ')));
  const hardware = distinct(sittings.map((sitting) => sitting.hardware)).join('; ');
  return `Hardware: ${hardware}.\n\nVersions: ${distinct(versions).join(', ')}.`;
}

/** `missing` names the sections that have no results. */
export function renderReport(measured: Measured[], missing: string[], plotFile?: string): string {
  const findings = measured.map(({ section, rows }) => section.present(rows));
  const parts = [
    '## Results',
    renderSetting(measured.flatMap(({ sittings }) => sittings)),
    plotFile && `![Time and CNOTs for each target, Gatewright beside the peers](${plotFile})`,
    renderTable(goalTable(findings.flatMap(({ goals }) => goals))),
    missing.length > 0 && `Not measured: ${missing.map((name) => `\`${name}\``).join(', ')}.`,
    ...measured.flatMap(({ section, sittings }, i) => [
      `### ${section.title} (\`${section.name}\`)`,
      sittings.map(renderSitting).join('\n'),
      renderFindings(findings[i]),
    ]),
  ];
  return parts.filter(Boolean).join('\n\n');
}

/** The page with its generated block replaced. */
export function withReport(page: string, report: string): string {
  const [from, to] = [page.indexOf(START), page.indexOf(END)];
  if (from < 0 || to < from) throw new Error(`docs/benchmarks.md has lost its lines "${START}" and "${END}".`);
  return `${page.slice(0, from)}${START}\n\n${report}\n\n${page.slice(to)}`;
}
