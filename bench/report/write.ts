import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inProject } from '../paths.js';
import { readResults } from '../results.js';
import { SECTIONS } from '../sections/all.js';
import { type ComparisonRow, peers, peers5 } from '../sections/comparison.js';
import { type Measured, renderReport, withReport } from './markdown.js';
import { plotComparison } from './plot.js';

const PAGE = 'benchmarks.md';
const ROWS = 'rows.md';
const PLOT = 'benchmarks.svg';

/** Renders every section saved in `from` as the page and its plot in `to`, and every row beside the saved ones. Returns the page's path. */
export function writeReport(from: string, to: string): string {
  const measured = SECTIONS.flatMap((section): Measured[] => {
    const results = readResults(from, section.name);
    return results?.rows.length ? [{ section, ...results }] : [];
  });
  if (measured.length === 0) throw new Error(`There are no results in ${from}. Run a section first.`);
  const missing = SECTIONS.filter((section) => !measured.some((other) => other.section === section));
  const compared = measured
    .filter(({ section }) => section === peers || section === peers5)
    .flatMap(({ rows }) => rows as ComparisonRow[]);
  if (compared.length > 0) writeFileSync(join(to, PLOT), plotComparison(compared));
  const names = missing.map(({ name }) => name);
  writeFileSync(join(from, ROWS), `${renderReport(measured, { missing: names, detail: true })}\n`);
  const report = renderReport(measured, { missing: names, plotFile: compared.length > 0 ? PLOT : undefined });
  writeFileSync(join(to, PAGE), withReport(readFileSync(inProject('docs', PAGE), 'utf8'), report));
  return join(to, PAGE);
}
