// The package's functions, each with its arguments checked.

import { guarded, keysOf } from '../base/arguments.js';
import * as compose from '../circuit/compose.js';
import * as evaluate from '../circuit/evaluate.js';
import * as table from '../circuit/gates/table.js';
import * as gatesets from '../circuit/gatesets.js';
import * as named from '../circuit/named.js';
import * as matrix from '../linalg/matrix.js';
import * as nearest from '../linalg/nearest-unitary.js';
import * as reorder from '../linalg/reorder.js';
import * as comparisons from '../objectives/comparisons.js';
import * as starts from '../optimisers/multistart.js';
import * as languages from '../writers/assemble.js';
import * as diagram from '../writers/diagram/diagram.js';
import * as plot from '../writers/progress-plot.js';
import * as library from './compile.js';
import type { Controls } from './drive.js';
import * as executor from './executor.js';
import * as matrices from './matrices.js';
import * as output from './output.js';
import * as reader from './read-matrix.js';

type Settings<Call extends (...args: never[]) => unknown, Index extends number> = NonNullable<Parameters<Call>[Index]>;

const CONTROLS = keysOf<Controls>({
  signal: 'silent',
  onProgress: 'harmless',
  logger: 'harmless',
  checkpoint: 'silent',
  checkpointSeconds: 'silent',
  plugins: 'silent',
  pool: 'harmless',
});

export const circuitDistance: typeof compose.circuitDistance = guarded(
  compose.circuitDistance,
  'value',
  'value',
  'value',
);
export const kroneckerGate: typeof compose.kroneckerGate = guarded(compose.kroneckerGate, 'value', 'value');
export const parseCircuit: typeof compose.parseCircuit = guarded(compose.parseCircuit, 'value', 'value');
export const productGate: typeof compose.productGate = guarded(compose.productGate, 'value', 'value');
export const sameStructure: typeof compose.sameStructure = guarded(compose.sameStructure, 'value', 'value');
export const serialiseCircuit: typeof compose.serialiseCircuit = guarded(compose.serialiseCircuit, 'value');
export const validateCircuit: typeof compose.validateCircuit = guarded(compose.validateCircuit, 'value', 'value');
export const circuitMatrix: typeof evaluate.circuitMatrix = guarded(evaluate.circuitMatrix, 'value', 'value', 'value');
export const findGate: typeof table.findGate = guarded(
  table.findGate,
  'value',
  'value',
  keysOf<table.GateSources>({ custom: 'silent', extra: 'silent', qudits: 'silent' }),
);
export const gateNames: typeof table.gateNames = guarded(table.gateNames, 'value');
export const listGatesets: typeof gatesets.listGatesets = guarded(gatesets.listGatesets, 'value');
export const listUnitaries: typeof named.listUnitaries = guarded(named.listUnitaries);
export const namedUnitary: typeof named.namedUnitary = guarded(
  named.namedUnitary,
  'value',
  keysOf<Settings<typeof named.namedUnitary, 1>>({ qudits: 'silent', radix: 'silent' }),
);
export const adjoint: typeof matrix.adjoint = guarded(matrix.adjoint, 'value');
export const toRows: typeof matrix.toRows = guarded(matrix.toRows, 'value');
export const nearestUnitary: typeof nearest.nearestUnitary = guarded(nearest.nearestUnitary, 'value');
export const reorderQudits: typeof reorder.reorderQudits = guarded(reorder.reorderQudits, 'value', 'value', 'value');
export const reverseEndianness: typeof reorder.reverseEndianness = guarded(reorder.reverseEndianness, 'value', 'value');
export const compare: typeof comparisons.compare = guarded(
  comparisons.compare,
  'value',
  'value',
  'value',
  keysOf<comparisons.ComparisonSettings>({ radix: 'silent', endianness: 'silent', extra: 'silent' }),
);
export const distanceWithInitialState: typeof comparisons.distanceWithInitialState = guarded(
  comparisons.distanceWithInitialState,
  'value',
  'value',
);
export const evalFuncFromResiduals: typeof comparisons.evalFuncFromResiduals = guarded(
  comparisons.evalFuncFromResiduals,
  'value',
  'value',
);
export const residualsOnEntries: typeof comparisons.residualsOnEntries = guarded(
  comparisons.residualsOnEntries,
  'value',
);
export const residualsWithInitialState: typeof comparisons.residualsWithInitialState = guarded(
  comparisons.residualsWithInitialState,
  'value',
  'value',
);
export const multistart: typeof starts.multistart = guarded(starts.multistart, 'value', 'value', 'value');
export const listLanguages: typeof languages.listLanguages = guarded(languages.listLanguages, 'value');
export const diagramSvg: typeof diagram.diagramSvg = guarded(diagram.diagramSvg, 'value', 'value');
export const progressSvg: typeof plot.progressSvg = guarded(plot.progressSvg, 'value', 'value', 'value', 'value');
export const compile: typeof library.compile = guarded(library.compile, 'value', 'value', CONTROLS);
export const postProcess: typeof library.postProcess = guarded(
  library.postProcess,
  'value',
  'value',
  'value',
  'value',
  CONTROLS,
);
export const startPool: typeof executor.startPool = guarded(
  executor.startPool,
  keysOf<Settings<typeof executor.startPool, 0>>({ threads: 'harmless', plugins: 'harmless' }),
);
export const fromRows: typeof matrices.fromRows = guarded(matrices.fromRows, 'value');
export const assemble: typeof output.assemble = guarded(
  output.assemble,
  'value',
  'value',
  keysOf<Settings<typeof output.assemble, 2>>({ name: 'silent', plugins: 'silent' }),
);
export const readMatrix: typeof reader.readMatrix = guarded(reader.readMatrix, 'value');
