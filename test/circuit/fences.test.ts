import { describe, expect, it } from 'vitest';
import { gateCounts, layerCount } from '../../src/circuit/evaluate.js';
import {
  circuitDistance,
  circuitMatrix,
  insertOperations,
  kroneckerOfCircuits,
  parseCircuit,
  productOfCircuits,
  sameStructure,
  serialiseCircuit,
  toRows,
  validateCircuit,
} from '../../src/index.js';
import { EVERY_FENCE, measure, opaque, when } from '../writers/fenced.js';
import { op, program } from '../writers/programs.js';

const flip = op('RX', [0], Math.PI);
const negated = when([0, 3], [1, 0], flip, true);

describe('fences', () => {
  it('survive serialising and composing', () => {
    const gates = [negated, ...EVERY_FENCE.gates];
    expect(parseCircuit(serialiseCircuit(insertOperations(EVERY_FENCE, 0, negated))).gates).toEqual(gates);
    expect(productOfCircuits(program(4, [negated]), EVERY_FENCE).gates).toEqual(gates);
    expect(kroneckerOfCircuits(EVERY_FENCE, program(1, [negated])).gates.at(-1)).toEqual({ ...negated, qudits: [4] });
  });

  it('are part of the structure', () => {
    const operations = [flip, negated, when([0, 3], [1, 0], flip), opaque('RX', [0], 1), measure(0, 0), measure(0, 1)];
    for (const a of operations) {
      for (const b of operations) expect(sameStructure(program(1, [a]), program(1, [b]))).toBe(a === b);
    }
  });

  it('keep circuits that share a bit from standing side by side', () => {
    expect(() => kroneckerOfCircuits(program(1, [measure(0, 3)]), program(1, [negated]))).toThrow(/both use bit 3/);
  });

  it.each([negated, measure(0, 0), op('RESET', [0]), opaque('SX', [0])])('leave a circuit no matrix: %j', (fence) => {
    expect(() => circuitMatrix(program(1, [flip, fence]))).toThrow(/^gates\[1\].* has no matrix/);
  });

  it("do not include a caller's own gate of the same name, and a barrier does nothing", () => {
    const matrix = toRows(circuitMatrix(program(1, [flip])));
    for (const name of ['MEASURE', 'RESET', 'BARRIER']) {
      const own = program(1, [op(name, [0])], { custom_gates: [{ name, matrix }] });
      validateCircuit(own);
      expect([circuitDistance(own, program(1, [flip])), layerCount(own)]).toEqual([0, 1]);
    }
    expect(circuitDistance(program(1, [op('BARRIER', [0]), flip]), program(1, [flip]))).toBe(0);
  });

  it.each([
    [op('MEASURE', [0]), /gates\[1\]\.bits is missing/],
    [measure(0, 1, 2), /one bit, or of none/],
    [measure(0, -1), /one bit, or of none/],
    [{ ...flip, bits: [0] }, /left out, except in MEASURE/],
    [op('RESET', [0, 1]), /a list of 1/],
    [op('BARRIER', [0], 1), /empty in BARRIER/],
    [when([], [], flip), /condition\.bits/],
    [when([1, 1], [0, 1], flip), /different bits/],
    [when([0], [2], flip), /a 0 or a 1/],
    [{ ...flip, condition: null }, /\{bits, values\}/],
    [{ ...flip, opaque: 'yes' }, /true or false/],
    [opaque('pulse', [0, 1]), /like its first use/],
  ])('are checked: %j', (operation, message) => {
    expect(() => validateCircuit({ qudits: 2, radix: 2, gates: [opaque('pulse', [0]), operation] })).toThrow(message);
  });

  it('are counted, and take a layer after the bits that they wait for', () => {
    const on = (qubit: number) => op('SX', [qubit]);
    const layers = (...gates) => layerCount(program(1000, gates));
    expect(layers(measure(0, 5), when([5], [1], on(999)), when([5], [0], on(40)))).toBe(2);
    expect(layers(when([5], [1], on(1)), measure(0, 5), measure(2, 5))).toBe(3);
    expect(layers(on(0), op('BARRIER', [0, 1]), on(1), on(2))).toBe(2);
    expect(gateCounts(EVERY_FENCE)).toEqual({ BARRIER: 1, CNOT: 1, MEASURE: 2, RESET: 1, pulse: 1 });
  });
});

it('a circuit of very many qubits is refused a matrix', () => {
  expect(() => circuitMatrix(program(40, [flip]))).toThrow(/40 qudits has a matrix of over/);
});

it('results follow each other only where their layouts meet', () => {
  const swapping = program(2, [], { initial_layout: [0, 1], final_layout: [1, 0] });
  expect(() => productOfCircuits(swapping, swapping)).toThrow(/final_layout of part 0/);
  expect(productOfCircuits(swapping, program(2, [flip], { initial_layout: [1, 0] })).gates).toEqual([flip]);
});
