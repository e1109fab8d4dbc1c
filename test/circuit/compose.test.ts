import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import {
  appendOperations,
  circuitDistance,
  insertOperations,
  kroneckerGate,
  kroneckerOfCircuits,
  parseCircuit,
  productGate,
  productOfCircuits,
  sameStructure,
  serialiseCircuit,
  validateCircuit,
} from '../../src/circuit/compose.js';
import { circuitMatrix } from '../../src/circuit/evaluate.js';
import { requireGate } from '../../src/circuit/gates/table.js';
import { kron, multiply, squaredGap, toRows } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { op, program } from '../writers/programs.js';
import { jacobianError } from './jacobian-error.js';

const gate = (name: string, radix = 2) => requireGate(name, radix);
const custom = (seed: number, name = 'own') => [{ name, matrix: toRows(randomUnitary(seededRandom(seed), 2)) }];
const a = program(2, [op('U3', [0], 1, 2, 1 / 3), op('CNOT', [0, 1])]);
const b = program(2, [op('own', [1]), op('ECR', [1, 0])], { custom_gates: custom(1) });

describe('circuits', () => {
  it('compose in sequence and side by side', () => {
    const [first, second] = [circuitMatrix(a), circuitMatrix(b)];
    expect(squaredGap(circuitMatrix(productOfCircuits(a, b)), multiply(second, first))).toBeLessThan(1e-28);
    expect(squaredGap(circuitMatrix(kroneckerOfCircuits(a, b)), kron(first, second))).toBeLessThan(1e-28);
  });

  it('take more gates without changing the original', () => {
    const longer = insertOperations(appendOperations(a, op('CZ', [0, 1])), 1, op('SX', [1]));
    expect(longer.gates.map(({ name }) => name)).toEqual(['U3', 'SX', 'CNOT', 'CZ']);
    longer.gates[0].params[0] = 9;
    expect(a.gates).toEqual([op('U3', [0], 1, 2, 1 / 3), op('CNOT', [0, 1])]);
  });

  it.each([
    [() => productOfCircuits(), /nothing to compose/],
    [() => productOfCircuits(a, program(3, [])), /Part 1 acts on 3 qudits/],
    [() => kroneckerOfCircuits(a, program(1, [], { radix: 3 })), /Part 1 has radix 3/],
    [() => productOfCircuits(b, { ...b, custom_gates: custom(2) }), /different gates by "own"/],
    [() => productOfCircuits(a, program(2, [], { custom_gates: custom(1, 'U3') })), /different gates by "U3"/],
    [() => insertOperations(a, 3, op('SX', [0])), /from 0 to 2/],
  ])('refuse to compose when they do not fit (%#)', (compose, message) => {
    expect(compose).toThrow(message);
  });

  it('compare by structure and by effect', () => {
    const turned = program(2, [op('U3', [0], 0, 0, 0), op('CNOT', [0, 1])]);
    expect(sameStructure(a, turned)).toBe(true);
    expect(sameStructure(a, program(2, [a.gates[0], op('CNOT', [1, 0])]))).toBe(false);
    expect(sameStructure(b, { ...b, custom_gates: custom(2) })).toBe(false);
    expect(circuitDistance(program(1, [op('RZ', [0], 1)]), program(1, [op('U1', [0], 1)]))).toBeLessThan(1e-28);
    expect(circuitDistance(turned, program(2, []))).toBeCloseTo(0.5, 14);
  });

  it('come back from their serialised form', () => {
    const both = productOfCircuits(a, b);
    expect(parseCircuit(`\ufeff${serialiseCircuit(both)}\r\n`)).toEqual(both);
    expect(() => parseCircuit('{"qudits":')).toThrow(/not JSON/);
  });

  it.each([
    [null, /The circuit is null/],
    [{ ...a, qudits: 0 }, /qudits is 0/],
    [{ qudits: 1, radix: 2 }, /gates is missing/],
    [program(2, [op('CNOT', [1, 1])]), /gates\[0\]\.qudits is \[1,1\]/],
    [program(2, [op('SX', [0]), op('SX', [2])]), /gates\[1\]\.qudits is \[2\].* 0 to 1/],
    [program(2, [op('CNOT', [1])]), /a list of 2/],
    [program(2, [op('RX', [1])]), /gates\[0\], "RX", has the params \[\]/],
    [program(2, [op('RX', [1], Number.NaN)]), /finite/],
    [program(2, [op('own', [1])]), /no gate "own"/],
    [{ ...b, custom_gates: [...custom(1), ...custom(2)] }, /custom_gates\[1\]\.name/],
    [{ ...b, custom_gates: [{ name: 'own', matrix: [[1]] }] }, /rows of \[re, im\]/],
  ])('are validated, with the place named (%#)', (value, message) => {
    expect(() => validateCircuit(value)).toThrow(message);
  });
});

describe('a composed gate', () => {
  const layer = productGate('layer', [
    kroneckerGate('', [gate('CNOT'), gate('RY')]),
    kroneckerGate('', [gate('XZXZ'), productGate('', [gate('ECR'), kroneckerGate('', [gate('U3'), gate('SX')])])]),
  ]);
  const params = [0.3, -1.2, 2.5, 0.7, 1.9, -0.4];

  it('is the circuit of its parts, with their parameters in order', () => {
    const gates = [
      op('CNOT', [0, 1]),
      op('RY', [2], 0.3),
      op('XZXZ', [0], -1.2, 2.5),
      op('ECR', [1, 2]),
      op('U3', [1], 0.7, 1.9, -0.4),
      op('SX', [2]),
    ];
    expect(layer).toMatchObject({ name: 'layer', qudits: 3, parameters: 6 });
    expect(squaredGap(layer.matrix(params), circuitMatrix(program(3, gates)))).toBeLessThan(1e-28);
  });

  it('has the Jacobian that finite differences give', () => {
    expect(jacobianError(layer, params)).toBeLessThan(1e-9);
  });

  it('has no Jacobian when a parameterised part has none', () => {
    expect(productGate('', [gate('RX'), { ...gate('RY'), jacobian: undefined }]).jacobian).toBeUndefined();
    expect(jacobianError(productGate('', [gate('RX'), { ...gate('SX'), jacobian: undefined }]), [1])).toBeLessThan(
      1e-9,
    );
  });

  it('has defaults when all its parameters do', () => {
    const cpi = gate('CPI_PHASE', 3);
    expect(productGate('', [gate('CSUM', 3), cpi]).defaults).toEqual(cpi.defaults);
    expect(kroneckerGate('', [gate('QUTRIT', 3), cpi]).defaults).toBeUndefined();
  });
});
