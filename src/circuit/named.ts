import { closest } from 'fastest-levenshtein';
import { InputError } from '../base/input-error.js';
import { fromRows, identity, type Matrix, type Pair, zeros } from '../linalg/matrix.js';
import { MAX_TARGET_SIZE } from './target.js';

/** A unitary that requests can name. */
export interface UnitaryListing {
  name: string;
  description: string;
  /** Its size when none is given; `null` when one must be. */
  qudits: number | null;
  /** Whether it comes in several sizes, chosen with `qudits`. */
  family: boolean;
  /** The radices of the gatesets that can compile it. */
  radices: number[];
}

interface Definition {
  description: string;
  qudits: number | null;
  family?: true;
  /** Qubits unless stated. */
  radix?: number | 'any';
  build(size: number, radix: number): Matrix;
}

const QUARTER_TURNS: Pair[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** e^{2πi·k/n}, exact on the axes. */
function rootOfUnity(k: number, n: number): Pair {
  const angle = (2 * Math.PI * (k % n)) / n;
  return (4 * k) % n === 0 ? QUARTER_TURNS[((4 * k) / n) % 4] : [Math.cos(angle), Math.sin(angle)];
}

/** |k⟩ → i^quarterTurns(k) |image(k)⟩. */
function permutation(size: number, image: (k: number) => number, quarterTurns?: (k: number) => number): Matrix {
  const result = zeros(size);
  for (let k = 0; k < size; k++) {
    const at = image(k) * size + k;
    [result.re[at], result.im[at]] = rootOfUnity(quarterTurns?.(k) ?? 0, 4);
  }
  return result;
}

/** The permutation that moves each basis state to the next one of its cycle. */
function cycles(size: number, ...lists: number[][]): Matrix {
  const next = new Map(lists.flatMap((list) => list.map((k, i) => [k, list[(i + 1) % list.length]] as const)));
  return permutation(size, (k) => next.get(k) ?? k);
}

function fourier(size: number): Matrix {
  const result = zeros(size);
  for (let at = 0; at < size * size; at++) {
    const [re, im] = rootOfUnity(Math.floor(at / size) * (at % size), size);
    result.re[at] = re / Math.sqrt(size);
    result.im[at] = im / Math.sqrt(size);
  }
  return result;
}

function sqrtCnot(): Matrix {
  const stay: Pair = [0.5, 0.5];
  const flip: Pair = [0.5, -0.5];
  return fromRows([
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, stay, flip],
    [0, 0, flip, stay],
  ]);
}

/** On |abc⟩: S† on c controlled by b; then Z on b if a is set, else −Z on c and NOT on both b and c. */
function hhl(): Matrix {
  const quarterTurns = (k: number): number => {
    const [a, b, c] = [k >> 2, (k >> 1) & 1, k & 1];
    return 3 * b * c + 2 * (a ? b : 1 - c);
  };
  return permutation(8, (k) => (k < 4 ? k ^ 3 : k), quarterTurns);
}

function miro(): Matrix {
  const result = zeros(8);
  for (let k = 0; k < 8; k++) {
    result.re[k * 8 + k] = Math.sqrt(3) / 2;
    result.im[k * 8 + (7 - k)] = -0.5;
  }
  return result;
}

const flip = (k: number): number => 1 - k;

const DEFINITIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    identity: { description: 'The identity.', qudits: 1, family: true, radix: 'any', build: identity },
    pauli_x: { description: 'The Pauli X gate.', qudits: 1, build: () => permutation(2, flip) },
    pauli_y: { description: 'The Pauli Y gate.', qudits: 1, build: () => permutation(2, flip, (k) => 1 + 2 * k) },
    pauli_z: {
      description: 'The Pauli Z gate.',
      qudits: 1,
      build: () =>
        fromRows([
          [1, 0],
          [0, -1],
        ]),
    },
    cnot: { description: 'NOT on qubit 1, controlled by qubit 0.', qudits: 2, build: () => cycles(4, [2, 3]) },
    sqrt_cnot: { description: '√X on qubit 1, controlled by qubit 0.', qudits: 2, build: sqrtCnot },
    swap: {
      description: 'Exchanges two qudits.',
      qudits: 2,
      radix: 'any',
      build: (size, radix) => permutation(size, (k) => (k % radix) * radix + Math.floor(k / radix)),
    },
    csum: {
      description: 'Adds qutrit 0 to qutrit 1, modulo 3.',
      qudits: 2,
      radix: 3,
      build: () => cycles(9, [3, 4, 5], [6, 8, 7]),
    },
    qft: {
      description: 'The quantum Fourier transform: the DFT matrix with ω = e^{2πi/N}.',
      qudits: null,
      family: true,
      radix: 'any',
      build: fourier,
    },
    toffoli: {
      description: 'NOT on the last qubit, controlled by all the others.',
      qudits: 3,
      family: true,
      build: (size) => cycles(size, [size - 2, size - 1]),
    },
    fredkin: { description: 'Exchanges qubits 1 and 2 if qubit 0 is set.', qudits: 3, build: () => cycles(8, [5, 6]) },
    peres: {
      description: 'A CNOT from qubit 0 to qubit 1, then a Toffoli.',
      qudits: 3,
      build: () => cycles(8, [4, 7, 5, 6]),
    },
    logical_or: {
      description: 'NOT on qubit 2 if qubit 0 or qubit 1 is set.',
      qudits: 3,
      build: () => permutation(8, (k) => (k >= 2 ? k ^ 1 : k)),
    },
    hhl: { description: 'The three-qubit HHL benchmark, for a 2 × 2 linear system.', qudits: 3, build: hhl },
    miro: { description: 'exp(−iπ/6·X⊗X⊗X).', qudits: 3, build: miro },
    full_adder: {
      description: 'The full adder benchmark: exchanges 1↔2, 4↔5 and 8↔9, and maps 12→14→15→12.',
      qudits: 4,
      build: () => cycles(16, [1, 2], [4, 5], [8, 9], [12, 14, 15]),
    },
  }),
);

export function listUnitaries(): UnitaryListing[] {
  return [...DEFINITIONS].map(([name, { description, qudits, family, radix = 2 }]) => ({
    name,
    description,
    qudits,
    family: family ?? false,
    radices: radix === 'any' ? [2, 3] : [radix],
  }));
}

function findDefinition(name: string): Definition {
  const key = name.trim().toLowerCase();
  const definition = DEFINITIONS.get(key) ?? DEFINITIONS.get(`pauli_${key}`);
  if (definition) return definition;
  const names = [...DEFINITIONS.keys()];
  const shown = JSON.stringify(name.slice(0, 40));
  const hint = `Did you mean "${closest(key.slice(0, 40), names)}"? The names are ${names.join(', ')}`;
  const message = `No unitary is named ${shown}. ${hint}; a family takes its size as \`qudits\`.`;
  throw new InputError('malformed', 'unknown_unitary', message);
}

/** A well-known unitary, with qudit 0 most significant. */
export function namedUnitary(name: string, options: { qudits?: number; radix?: number } = {}): Matrix {
  const definition = findDefinition(name);
  const label = `The unitary "${name.trim()}"`;
  const ownRadix = definition.radix ?? 2;
  const radix = options.radix ?? (ownRadix === 'any' ? 2 : ownRadix);
  if (!Number.isInteger(radix) || radix < 2 || (ownRadix !== 'any' && radix !== ownRadix)) {
    const [kind, remedy] = ownRadix === 3 ? ['qutrits', 'qutrit'] : ['qubits', 'qubit'];
    const message = `${label} acts on ${kind}, but the radix is ${radix}. Choose a ${remedy} gateset.`;
    throw new InputError('impossible', 'wrong_size', message);
  }
  const qudits = options.qudits ?? definition.qudits;
  if (qudits === null || !Number.isInteger(qudits) || qudits < 1) {
    const message = `${label} needs \`qudits\`, a whole number from 1 up; found ${qudits ?? 'none'}.`;
    throw new InputError('malformed', 'invalid_target', message);
  }
  if (!definition.family && qudits !== definition.qudits) {
    const message = `${label} acts on ${definition.qudits} qudits, not ${qudits}. Leave \`qudits\` out.`;
    throw new InputError('impossible', 'wrong_size', message);
  }
  if (radix ** qudits > MAX_TARGET_SIZE) {
    const limit = `${MAX_TARGET_SIZE} × ${MAX_TARGET_SIZE} (7 qubits, 4 qutrits)`;
    const message = `${label} on ${qudits} qudits is past the limit of ${limit}. Ask for fewer \`qudits\`.`;
    throw new InputError('impossible', 'target_too_large', message);
  }
  return definition.build(radix ** qudits, radix);
}
