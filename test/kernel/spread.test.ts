import { expect, it } from 'vitest';
import { randomIndex, seededRandom } from '../../src/base/random.js';
import { SpreadKernel } from '../../src/kernel/spread.js';
import { applyGate } from '../../src/linalg/apply.js';
import { adjoint, copy, identity, multiply, overlap } from '../../src/linalg/matrix.js';
import { pairRotation, pairTransfer, qubitImages } from '../../src/linalg/pauli-basis.js';
import { PAULIS } from '../../src/linalg/paulis.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';

function after(matrix, blocks) {
  const result = copy(matrix);
  for (const { gate, pair } of blocks) applyGate(result, gate, pair, 2);
  return result;
}

/** By the definition: the share of O that acts on qubit b is (3 − Σ tr(OσOσ)/N)/4, over the Paulis σ on b. */
function plainSpread(unitary, tolls) {
  const sigmas = tolls.map((_, qubit) =>
    PAULIS.map((gate) => after(identity(unitary.rows), [{ gate, pair: [qubit] }])),
  );
  let spread = 0;
  tolls.forEach((row, qubit) => {
    for (const own of sigmas[qubit]) {
      const image = multiply(unitary, multiply(own, adjoint(unitary)));
      const kept = (sigma) => overlap(image, multiply(sigma, multiply(image, sigma)))[0] / unitary.rows;
      for (const [b, toll] of row.entries()) spread += (toll * sigmas[b].reduce((sum, s) => sum - kept(s), 3)) / 12;
    }
  });
  return spread;
}

function randomCase(qubits) {
  const random = seededRandom(qubits);
  const randomPair = () => {
    const a = randomIndex(random, qubits);
    return [a, (a + 1 + randomIndex(random, qubits - 1)) % qubits];
  };
  const randomBlocks = (length) =>
    Array.from({ length }, () => ({ pair: randomPair(), gate: randomUnitary(random, 4) }));
  const target = after(identity(2 ** qubits), randomBlocks(3));
  const tolls = Array.from({ length: qubits }, () => Array.from({ length: qubits }, random));
  const blocks = randomBlocks(3);
  const pairGates = blocks.map(({ pair, gate }) => ({ pair, transfer: pairTransfer(gate) }));
  return { target, tolls, blocks, pairGates, randomPair, kernel: new SpreadKernel(qubitImages(target), tolls) };
}

it.each([2, 3, 4])(
  'the spread and its slopes on %i qubits match the definition and its finite differences',
  (qubits) => {
    const { target, tolls, blocks, pairGates, randomPair, kernel } = randomCase(qubits);
    const probes = [3, 2, 2, 0].map((position) => ({ position, pair: randomPair() }));
    // Another target in between must leave no trace.
    kernel.sweep(pairGates, probes);
    randomCase(3).kernel.sweep([], []);
    const { spread, slopes } = kernel.sweep(pairGates, probes);
    expect(spread).toBeCloseTo(plainSpread(after(target, blocks), tolls), 4);
    probes.forEach(({ position, pair }, i) => {
      for (let string = 1; string < 16; string++) {
        const [up, down] = [1e-4, -1e-4].map((angle) =>
          plainSpread(after(target, blocks.toSpliced(position, 0, { pair, gate: pairRotation(string, angle) })), tolls),
        );
        expect(slopes[i][string]).toBeCloseTo((up - down) / 2e-4, 4);
      }
    });
  },
);

it('the moments are those of the images after the gates', () => {
  const { target, blocks, pairGates, kernel } = randomCase(3);
  const [moments] = kernel.moments(pairGates, [[2, 0]]);
  const indexOf = (string, middle) => 16 * (string & 3) + 4 * middle + (string >> 2);
  qubitImages(after(target, blocks)).forEach((three, qubit) => {
    for (let at = 0; at < 256; at++) {
      const terms = three.flatMap((c) => [0, 1, 2, 3].map((m) => c[indexOf(at >> 4, m)] * c[indexOf(at & 15, m)]));
      if (at >> 4 > 0 && at % 16 > 0) expect(moments[qubit][at]).toBeCloseTo(terms.reduce((a, b) => a + b) / 3, 5);
    }
  });
});
