import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { circuitMatrix, gateCounts, layerCount } from '../../src/circuit/evaluate.js';
import type { GateRecord } from '../../src/circuit/gates/record.js';
import { builtInGate, findGate, gateNames, requireGate, resolveGateSpec } from '../../src/circuit/gates/table.js';
import { adjoint, fromRows, identity, multiply, squaredGap, toRows } from '../../src/linalg/matrix.js';
import { stepOperations } from '../../src/writers/source.js';
import { op, program } from '../writers/programs.js';
import { jacobianError } from './jacobian-error.js';

const TABLE = [2, 3].flatMap((radix) => gateNames(radix).map((name) => builtInGate(name, radix) as GateRecord));
const X = toRows(
  fromRows([
    [0, 1],
    [1, 0],
  ]),
);

function samples(gate: GateRecord) {
  const random = seededRandom(5);
  const fills = [() => 0, () => Math.PI, () => 14 * random() - 7, () => 14 * random() - 7];
  return fills.map((fill) => Array.from({ length: gate.parameters }, fill));
}

describe.each(TABLE)('$name of radix $radix', (gate) => {
  it('is unitary, of the size that its qudits give', () => {
    const one = identity(gate.radix ** gate.qudits);
    for (const params of samples(gate)) {
      const matrix = gate.matrix(params);
      expect(matrix.rows).toBe(one.rows);
      expect(squaredGap(multiply(adjoint(matrix), matrix), one)).toBeLessThan(1e-28);
    }
  });

  it('has the Jacobian that finite differences give', () => {
    for (const params of samples(gate)) expect(jacobianError(gate, params)).toBeLessThan(1e-9);
  });

  it('gives a matrix that its caller may change', () => {
    const [params] = samples(gate);
    gate.matrix(params).re.fill(7);
    expect(gate.matrix(params).re).not.toContain(7);
  });

  const { steps } = gate;
  if (steps) {
    it('equals its steps, phase included', () => {
      for (const params of samples(gate)) {
        const gates = stepOperations(steps, gate, op(gate.name, [0, 1], ...params));
        expect(squaredGap(circuitMatrix(program(gate.qudits, gates)), gate.matrix(params))).toBeLessThan(1e-28);
      }
    });
  }
});

describe('the two-qutrit gates', () => {
  /** For each basis state, where it goes and with what phase. */
  function action(name: string, params: number[] = []) {
    const columns = toRows(adjoint(requireGate(name, 3).matrix(params)));
    const images = columns.map((column) => column.findIndex(([re, im]) => re !== 0 || im !== 0));
    const phases = images.map((image, k) => Math.atan2(-columns[k][image][1], columns[k][image][0]));
    return { images: images.map((image) => image.toString(3).padStart(2, '0')).join(' '), phases };
  }

  it.each([
    ['CSUM', '00 01 02 11 12 10 22 20 21'],
    ['CPI', '00 01 02 11 10 12 20 21 22'],
    ['CNOT', '00 01 02 11 10 12 20 21 22'],
  ])('%s permutes the basis to %s', (name, images) => {
    expect(action(name)).toEqual({ images, phases: new Array(9).fill(0) });
  });

  it('CPI_PHASE puts each phase on its state', () => {
    const { images, phases } = action('CPI_PHASE', [0.1, 0.2, 0.3, 0.4, 0.5]);
    expect(images).toBe('00 01 02 11 10 12 20 21 22');
    expect(phases).toEqual([0, 0, 0, 0, 0.1 - Math.PI, 0.2, 0.3, 0.4, 0.5].map((phase) => expect.closeTo(phase, 14)));
  });
});

describe('finding a gate', () => {
  it('gives the identity on any number of qudits of any radix', () => {
    expect(findGate('IDENTITY', 5, { qudits: 2 })?.matrix([])).toEqual(identity(25));
  });

  it.each(['constructor', '__proto__', 'cnot', 'CSUM'])('has no qubit gate %s', (name) => {
    expect(findGate(name, 2)).toBeUndefined();
  });

  it('fixes given params, else the defaults, and leaves others free', () => {
    expect(resolveGateSpec({ name: 'CPI_PHASE' }, 3).params).toEqual([0.7, 1.9, 4.3, 2.6, 5.5]);
    expect(resolveGateSpec({ name: 'CPI_PHASE', params: [1, 2, 3, 4, 5] }, 3).params).toEqual([1, 2, 3, 4, 5]);
    expect(resolveGateSpec({ name: 'CZ' }, 2).params).toEqual([]);
    expect(resolveGateSpec({ name: 'U3' }, 2).params).toBeUndefined();
  });

  it('controls a matrix on level 1 of a new first qudit', () => {
    expect(resolveGateSpec({ name: 'own', controlled: X }, 2).gate.matrix([])).toEqual(
      requireGate('CNOT', 2).matrix([]),
    );
    const exchange = fromRows([
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, 1],
    ]);
    const { gate, custom } = resolveGateSpec({ name: 'own', controlled: toRows(exchange) }, 3);
    expect(gate.qudits).toBe(2);
    expect(custom).toEqual({ name: 'own', matrix: toRows(requireGate('CPI', 3).matrix([])) });
  });

  it.each([
    [{ name: 'iswap' }, /no gate "iswap"\. Did you mean ISWAP/],
    [{ name: 'CSUM' }, /radix 3, not 2/],
    [{ name: 'CZ', matrix: X }, /built in/],
    [{ name: 'RX', params: [1, 2] }, /\[1, 2\]\. Give 1/],
    [{ name: 'RX', params: [Number.NaN] }, /finite/],
    [{ name: 'own', matrix: X, controlled: X }, /both/],
    [{ name: 'own', matrix: [] }, /0 × 0/],
    [{ name: 'own', matrix: [X[0]] }, /square/],
    [{ name: 'own', matrix: toRows(identity(3)) }, /power of the radix/],
    [{ name: 'own', matrix: [X[0], X[0]] }, /not unitary/],
  ])('refuses %j', (spec, message) => {
    expect(() => resolveGateSpec(spec, 2)).toThrow(message);
  });
});

describe('evaluating a circuit', () => {
  it('applies gates in order, with qudit 0 most significant', () => {
    const circuit = program(3, [op('own', [2]), op('CNOT', [2, 0])], { custom_gates: [{ name: 'own', matrix: X }] });
    const zero = fromRows([[1], [0], [0], [0], [0], [0], [0], [0]]);
    expect(circuitMatrix(circuit, undefined, zero).re.indexOf(1)).toBe(0b101);
    expect(zero.re[0]).toBe(1);
  });

  it('counts layers, and gates of any name', () => {
    const circuit = program(3, [
      op('SX', [0]),
      op('__proto__', [1]),
      op('CZ', [0, 1]),
      op('SX', [2]),
      op('CZ', [1, 2]),
    ]);
    expect(layerCount(circuit)).toBe(3);
    expect(layerCount(program(2, []))).toBe(0);
    expect(JSON.stringify(gateCounts(circuit))).toBe('{"CZ":2,"SX":2,"__proto__":1}');
  });
});

it('docs/gates.md has a row for each gate of the table, and no others', () => {
  const page = readFileSync(new URL('../../docs/gates.md', import.meta.url), 'utf8');
  const rows = TABLE.map(({ name, radix, qudits, parameterNames, help }) => {
    const cells = [
      `\`${name}\``,
      radix,
      name === 'IDENTITY' ? 'any' : qudits,
      parameterNames.join(', ') || 'none',
      help,
    ];
    return `| ${cells.join(' | ')} |`;
  });
  expect(page.match(/^\| `\w+` \| \d \|.*$/gm)).toEqual(rows);
  expect(page).toContain(`[${requireGate('CPI_PHASE', 3).defaults?.join(', ')}]`);
});
