// The two tables, one row to a circuit, to which several sections add their columns.
import { ABSENT } from '../report/cells.js';
import type { Run } from '../runs.js';
import type { Table } from '../section.js';

const ALL_PAIRS =
  'CNOTs on all pairs. The programs behind *Published* were not run here, and several keep to a discrete gateset where we use any angle.';
const ROUTED = 'CNOTs on a heavy-hex map, with a free layout.';

export function countCell(run: Run | undefined): string {
  return `${run?.cnots ?? ABSENT}${run?.fault ? ` (${run.fault})` : ''}`;
}

export function circuitTable<Row extends { name: string; routed: boolean }>(
  routed: boolean,
  head: string[],
  rows: Row[],
  cells: (row: Row) => (string | number)[],
): Table {
  return {
    caption: routed ? ROUTED : ALL_PAIRS,
    shared: true,
    head: ['Circuit', ...head],
    rows: rows.filter((row) => row.routed === routed).map((row) => [row.name, ...cells(row)]),
  };
}
