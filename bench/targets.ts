// The targets and marks of one run: the generated ones, and those of a folder.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { deriveSeed, seededRandom } from '../src/base/random.js';
import type { Matrix } from '../src/linalg/matrix.js';
import { readTarget } from '../src/readers/target.js';
import { decodeText } from '../src/readers/text.js';
import { qubitsOf } from './circuits.js';
import { dressed, generatedTargets } from './formulas.js';
import { parseTsv } from './tsv.js';

export interface Target {
  name: string;
  qubits: number;
  matrix: Matrix;
}

const TOPOLOGIES = ['linear', 'ring', 'star', 'all'] as const;

/** A CNOT count that `auto` should reach within `timeout` seconds. */
export interface Mark {
  target: string;
  topology: (typeof TOPOLOGIES)[number];
  mark: number;
  timeout: number;
  /** The best count found in print. */
  published?: number;
}

export interface Catalogue {
  targets: Target[];
  marks: Mark[];
}

/** Target, timeout, the marks on a line and all-to-all, and the published counts for both. */
const GENERATED_MARKS: [string, number, number[], number[]][] = [
  ['qft3', 5, [7, 6], [7, 6]],
  ['toffoli', 5, [8, 6], [8, 6]],
  ['fredkin', 5, [8, 7], [8, 7]],
  ['peres', 5, [7, 5], [7, 5]],
  ['logical_or', 5, [8, 6], [8, 6]],
  ['hhl', 5, [3, 3], [3, 3]],
  ['haar3', 5, [14], [14]],
  ['qft4', 60, [13, 10], [13, 14]],
  ['toffoli4', 60, [18, 14], [18, 14]],
  ['haar4', 60, [61], [61]],
  ['qft5', 180, [21, 19], []],
];

function generatedMarks(): Mark[] {
  return GENERATED_MARKS.flatMap(([target, timeout, marks, published]) =>
    marks.map((mark, i): Mark => ({ target, topology: i ? 'all' : 'linear', mark, timeout, published: published[i] })),
  );
}

export function markKey({ target, topology }: Pick<Mark, 'target' | 'topology'>): string {
  return `${target} ${topology}`;
}

export function parseMarks(text: string): Mark[] {
  return parseTsv('records.tsv', text).map(({ cell, whole, refuse }) => ({
    target: cell('target') || refuse('target', 'a name'),
    topology: TOPOLOGIES.find((name) => name === cell('topology')) ?? refuse('topology', TOPOLOGIES.join(', ')),
    mark: whole('mark'),
    timeout: Number(cell('timeout')) > 0 ? Number(cell('timeout')) : refuse('timeout', 'a number of seconds'),
    published: cell('published') ? whole('published') : undefined,
  }));
}

function readUnitary(path: string): Matrix {
  try {
    const { matrix } = readTarget(readFileSync(path), { radix: 2, normalize: false }).target;
    if (matrix.rows !== matrix.cols) throw new Error('it holds a state; give a unitary.');
    return matrix;
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

function readFolder(folder: string): { unitaries: [string, Matrix][]; marks: Mark[] } {
  const paths = [folder, join(folder, 'unitaries')]
    .filter(existsSync)
    .flatMap((place) => readdirSync(place).map((file) => join(place, file)))
    .filter((path) => path.endsWith('.unitary'));
  const records = join(folder, 'records.tsv');
  const marks = existsSync(records) ? parseMarks(decodeText(readFileSync(records))) : [];
  if (paths.length + marks.length === 0) throw new Error(`${folder} holds no *.unitary file and no records.tsv.`);
  return { unitaries: paths.map((path) => [basename(path, '.unitary'), readUnitary(path)]), marks };
}

/** A folder's files and marks replace generated ones of the same name. */
export function loadCatalogue({ folder, dress }: { folder?: string; dress?: boolean }): Catalogue {
  const further = folder === undefined ? { unitaries: [], marks: [] } : readFolder(folder);
  const matrices = new Map([...generatedTargets(), ...further.unitaries]);
  const marks = [...new Map([...generatedMarks(), ...further.marks].map((mark) => [markKey(mark), mark])).values()];
  const orphan = marks.find(({ target }) => !matrices.has(target));
  if (orphan)
    throw new Error(`records.tsv has a mark for "${orphan.target}". Add ${orphan.target}.unitary, or drop it.`);
  const targets = [...matrices].map(([name, matrix]) => ({
    name,
    qubits: qubitsOf(matrix),
    matrix: dress ? dressed(matrix, seededRandom(deriveSeed(...Buffer.from(name)))) : matrix,
  }));
  return { targets: targets.sort((a, b) => a.qubits - b.qubits || a.name.localeCompare(b.name, 'en')), marks };
}
