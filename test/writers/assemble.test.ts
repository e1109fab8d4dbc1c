import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import type { Program } from '../../src/circuit/circuit.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { canonicalGate } from '../../src/linalg/kak.js';
import { distance, identity, kron, multiply } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { readTarget } from '../../src/readers/target.js';
import { assemble, listLanguages } from '../../src/writers/assemble.js';
import { formatAngle } from '../../src/writers/numbers.js';
import { elementaryGates } from '../../src/writers/openqasm/elementary.js';
import { angleValue } from './phase-comment.js';
import {
  AWKWARD_GATES,
  AWKWARD_TEXT,
  CUSTOM_PROGRAMS,
  CUSTOM_QUTRIT_PROGRAM,
  EDGE_ANGLES,
  EXTENSIONS,
  MEASURED_PROGRAMS,
  op,
  program,
  programMatrix,
  QASM_LANGUAGES,
  QUBIT_LANGUAGES,
  tablePrograms,
} from './programs.js';

const { PI } = Math;
const LANGUAGES = listLanguages().map(({ name }) => name);
const read = (qasm: string) => readTarget({ qasm }, { radix: 2, normalize: false }).target;
const impossible = expect.objectContaining({ name: 'InputError', kind: 'impossible', code: 'gate_not_expressible' });

describe.each(QASM_LANGUAGES)('%s, multiplied out', (language) => {
  const programs: [string, Program][] = [
    ...tablePrograms(2),
    ...CUSTOM_PROGRAMS,
    ['no gates', program(2, [])],
    ['angles hard to print', EDGE_ANGLES],
    ['awkward names', AWKWARD_GATES],
  ];

  it.each(programs)('is the circuit, one statement a gate: %s', (_, given) => {
    const text = assemble(given, language, { name: AWKWARD_TEXT, extensions: EXTENSIONS });
    expect(distance(read(text).matrix, programMatrix(given))).toBeLessThan(1e-24);
    expect(text.match(/^(?!qreg|\/\/)\S.* q\[\d\];$/gm) ?? []).toHaveLength(given.gates.length);
  });

  it.each(MEASURED_PROGRAMS)('keeps registers and measurements: %s', (_, given) => {
    const { declarations, matrix } = read(assemble(given, language));
    expect(distance(matrix, programMatrix(given))).toBeLessThan(1e-24);
    expect(declarations?.measurements).toEqual(given.declarations?.measurements);
    expect(declarations?.quantum_registers.map(({ size }) => size)).toEqual([1, 2]);
    expect(declarations?.classical_registers.map(({ size }) => size)).toEqual([2, 1]);
  });
});

describe('OpenQASM', () => {
  it('reads as people write it', () => {
    const bell = program(2, [op('U3', [0], PI / 2, 0, PI), op('CNOT', [0, 1]), op('RZ', [1], 1e-7)]);
    expect(assemble(bell)).toBe(
      'OPENQASM 2.0;\ninclude "qelib1.inc";\n\nqreg q[2];\n\nu3(pi/2, 0, pi) q[0];\ncx q[0], q[1];\nrz(1.0e-7) q[1];\n',
    );
  });

  it('uses only U, CX and its own definitions when it has no include', () => {
    const gates = tablePrograms(2).flatMap(([, given]) => given.gates);
    const text = assemble(program(3, gates), 'openqasm');
    const defined = [...text.matchAll(/^gate (\w+)/gm)].map(([, name]) => name);
    const used = [...text.matchAll(/^ *(\w+).*;$/gm)].map(([, name]) => name);
    expect(new Set(used)).toEqual(new Set(['OPENQASM', 'qreg', 'U', 'CX', ...defined]));
  });

  it('renames only the registers that it must', () => {
    const quantum_registers = ['sx', 'sx_1', 'Data'].map((name) => ({ name, size: 1 }));
    const given = program(3, [], { declarations: { quantum_registers, classical_registers: [], measurements: [] } });
    expect(assemble(given).match(/qreg \w+/g)).toEqual(['qreg sx_2', 'qreg sx_1', 'qreg data']);
  });

  it('defines a gate on five qubits, and refuses one on six', () => {
    const matrix = randomUnitary(seededRandom(4), 32);
    expect(distance(matrix, circuitMatrix(program(5, elementaryGates('own', matrix))))).toBeLessThan(1e-15);
    expect(() => elementaryGates('own', kron(matrix, identity(2)))).toThrow(impossible);
  });

  it.each([
    [0, [0, 0, 0]],
    [1, [PI / 4, 0, 0]],
    [2, [0.3, 0, 0]],
    [2, [PI / 4, PI / 4, 0]],
    [3, [0.7, 0.4, -0.1]],
    [3, [PI / 4, 1e-9, 1e-9]],
  ] as [number, [number, number, number]][])('defines a gate with %i CNOTs at coordinates %j', (count, coordinates) => {
    const random = seededRandom(3);
    const local = () => kron(randomUnitary(random, 2), randomUnitary(random, 2));
    const matrix = multiply(local(), multiply(canonicalGate(coordinates), local()));
    const gates = elementaryGates('own', matrix);
    expect(gates.filter(({ name }) => name === 'CNOT')).toHaveLength(count);
    expect(distance(matrix, circuitMatrix(program(2, gates)))).toBeLessThan(1e-24);
  });
});

describe('angles', () => {
  it.each([
    [1e-7, '1.0e-7'],
    [-2, '-2.0'],
    [1e21, '1.0e+21'],
    [-0, '0'],
    [-PI, '-pi'],
    [(3 * PI) / 4 + 4e-16, '3*pi/4'],
    [PI / 3, 'pi/3'],
    [2 * PI, '2*pi'],
    [PI / 4 + 1e-12, '0.7853981633984483'],
  ])('%d is %s', (angle, text) => {
    expect(formatAngle(angle)).toBe(text);
  });

  it('read back to rounding', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (angle) => {
        expect(formatAngle(angle)).toMatch(/^0$|pi|\./);
        expect(Math.abs(angleValue(formatAngle(angle)) - angle)).toBeLessThan(2e-14);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('qutrit pseudo-code', () => {
  it('has a line for each gate', () => {
    const gates = [
      op('QUTRIT', [1], 1, 2, 3, 4, 5, 6, 7, 0.5),
      op('CNOT', [1, 0]),
      op('CPI_PHASE', [0, 1], 1, 2, 3, 4, 5),
    ];
    expect(assemble(program(2, gates, { radix: 3, global_phase: 0.25 }), 'qutrit').split('\n')).toEqual([
      '# qudits: 2',
      '# global phase: 0.25',
      '',
      'qutrit(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 0.5) index: 1',
      'cnot control: 1 target: 0',
      'cpi_phase(1.0, 2.0, 3.0, 4.0, 5.0) control: 0 target: 1',
      '',
    ]);
  });

  it.each(tablePrograms(3))('multiplied out, is the circuit: %s', (_, given) => {
    const lines = [...assemble(given, 'qutrit').matchAll(/^(\w+)(?:\((.*)\))? ((?:index|control).*)$/gm)];
    const numbers = (text = '') => (text.match(/-?\d[\d.e-]*/g) ?? []).map(Number);
    const gates = lines.map(([, name, params, places]) => op(name.toUpperCase(), numbers(places), ...numbers(params)));
    expect(programMatrix({ ...given, gates })).toEqual(programMatrix(given));
  });

  it('defines a custom gate once, by its rows', () => {
    const text = assemble(CUSTOM_QUTRIT_PROGRAM, 'qutrit');
    expect(text).toMatch(/^define own:\n( {4}(\S+, ){8}\S+\n){9}\nown index: 2, 0\nown index: 0, 1\n$/m);
  });

  it('refuses qubit gates, as qubit languages refuse qutrit gates', () => {
    expect(() => assemble(program(1, [op('SX', [0])]), 'qutrit')).toThrow(impossible);
    for (const language of QUBIT_LANGUAGES.filter((name) => name !== 'cirq')) {
      expect(() => assemble(program(2, [op('CNOT', [0, 1])], { radix: 3 }), language)).toThrow(impossible);
    }
  });
});

describe.each(LANGUAGES)('%s', (language) => {
  it.each([2, 3])('writes an empty circuit of radix %i', (radix) => {
    expect(assemble(program(2, [], { radix }), language)).toMatch(/\b2\b.*\n/);
  });

  it('keeps a name inside one string or comment', () => {
    const [plain, awkward] = ['name', AWKWARD_TEXT].map((name) => assemble(program(1, []), language, { name }));
    expect(awkward.replace(/"a(?:[^"\\\p{Cc}\p{Zl}\p{Cs}]|\\["\\])*"/u, '"name"')).toBe(plain);
  });

  it('refuses a circuit that is not one', () => {
    expect(() => assemble(program(1, [op('RX', [0], Number.NaN)]), language)).toThrow(/gates\[0\]\.params/);
  });
});

describe('languages', () => {
  const extensions = {
    ...EXTENSIONS,
    assemblers: new Map([['count', (given: Program, name?: string) => `${name}: ${given.gates.splice(0).length}`]]),
  };

  it("include plug-ins', which get a copy of the program", () => {
    const given = program(1, [op('SX', [0])]);
    expect(listLanguages(extensions).map(({ name }) => name)).toEqual([...QUBIT_LANGUAGES, 'qutrit', 'count']);
    expect(assemble(given, 'count', { name: 'mine', extensions })).toBe('mine: 1');
    expect(given.gates).toHaveLength(1);
  });

  it('that are unknown get the nearest known one', () => {
    expect(() => assemble(program(1, []), 'Quill')).toThrow(/Did you mean quil\?/);
    expect(() => assemble(program(1, []), 'qasm')).toThrow(/Did you mean openqasm\?/);
    expect(() => assemble(program(1, []), 'constructor')).toThrow(/no language/);
  });
});
