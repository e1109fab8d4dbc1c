import { PAIR_PLANES } from '../linalg/pauli-basis.js';
import { instantiateKernel, type KernelExports } from './instance.js';

export type QubitPair = readonly [number, number];

/** A gate, by its matrix in the Pauli basis. */
export interface PairGate {
  pair: QubitPair;
  transfer: Float64Array;
}

/** A pair of qubits, after so many of the gates. */
export interface Probe {
  position: number;
  pair: QubitPair;
}

/** Places in the kernel's memory. */
interface Layout {
  kernel: KernelExports;
  dataAt: number;
  image: number;
  gradient: number;
  planes: number;
  matrices: number;
  out: number;
}

const MATRIX_BYTES = 4 * 256;
const SLOPE_BYTES = 8 * 16;

/** One instance a thread, as for `UnitaryKernel`. */
const shared: { kernel?: KernelExports; loaded?: SpreadKernel } = {};

/**
 * How far a unitary, followed by some gates, spreads each qubit's Paulis: the spread is Σ tolls[q][b] · (the share of
 * qubit q's images that acts on qubit b).
 */
export class SpreadKernel {
  private readonly qubits: number;
  private readonly imageBytes: number;
  /** For each qubit, its image and then its strings' weights. */
  private readonly data: Float32Array;

  /** `images` is from `qubitImages`. */
  constructor(images: readonly Float64Array[][], tolls: readonly (readonly number[])[]) {
    const strings = 4 ** images.length;
    this.qubits = images.length;
    this.imageBytes = 16 * strings;
    this.data = new Float32Array(5 * strings * images.length);
    images.forEach((three, qubit) => {
      const start = 5 * strings * qubit;
      const weights = tolls[qubit].reduce(
        (sums, toll) => sums.flatMap((sum) => [sum, sum + toll, sum + toll, sum + toll]),
        [0],
      );
      this.data.set(weights, start + 4 * strings);
      three.forEach((image, lane) => {
        for (let i = 0; i < strings; i++) this.data[start + 4 * i + lane] = image[i] / Math.sqrt(3);
      });
    });
  }

  /** The spread after `turns`, and at each probe its slopes by the 16 rotations there. Probes come latest first. */
  sweep(pairGates: readonly PairGate[], probes: readonly Probe[]): { spread: number; slopes: Float64Array[] } {
    const layout = this.load(pairGates, probes.length * SLOPE_BYTES);
    const { kernel, image, gradient, planes, matrices, out } = layout;
    let spread = 0;
    for (let qubit = 0; qubit < this.qubits; qubit++) {
      spread += kernel.weighImage(image, this.advance(layout, qubit, pairGates), gradient);
      let reached = pairGates.length;
      for (const [i, { position, pair }] of probes.entries()) {
        for (; reached > position; reached--) {
          const [a, b] = this.steps(pairGates[reached - 1].pair);
          const inverse = matrices + (2 * reached - 1) * MATRIX_BYTES;
          kernel.turnImage(image, a, b, inverse);
          kernel.turnImage(gradient, a, b, inverse);
        }
        const [a, b] = this.steps(pair);
        kernel.imageSlopes(image, gradient, a, b, planes, out + i * SLOPE_BYTES);
      }
    }
    const all = new Float64Array(kernel.memory.buffer, out, 16 * probes.length).slice();
    return { spread, slopes: probes.map((_, i) => all.subarray(16 * i, 16 * i + 16)) };
  }

  /** For each pair and each qubit's images after `turns`: the 16 × 16 second moments of the strings on that pair. */
  moments(pairGates: readonly PairGate[], pairs: readonly QubitPair[]): Float64Array[][] {
    const layout = this.load(pairGates, 8 * 256 * pairs.length * this.qubits);
    const { kernel, image, out } = layout;
    const placeOf = (pair: number, qubit: number): number => out + 8 * 256 * (pair * this.qubits + qubit);
    for (let qubit = 0; qubit < this.qubits; qubit++) {
      this.advance(layout, qubit, pairGates);
      for (const [i, pair] of pairs.entries()) kernel.imageMoments(image, ...this.steps(pair), placeOf(i, qubit));
    }
    return pairs.map((_, pair) =>
      Array.from({ length: this.qubits }, (__, qubit) => {
        const upper = new Float64Array(kernel.memory.buffer, placeOf(pair, qubit), 256);
        return upper.map((entry, i) => (i % 16 < i >> 4 ? upper[16 * (i % 16) + (i >> 4)] : entry));
      }),
    );
  }

  private steps([a, b]: QubitPair): [number, number] {
    return [this.imageBytes >> (2 * a + 2), this.imageBytes >> (2 * b + 2)];
  }

  /** Leaves at `image` a qubit's image after the pairGates, and returns the place of its weights. */
  private advance({ kernel, dataAt, image, matrices }: Layout, qubit: number, pairGates: readonly PairGate[]): number {
    const from = dataAt + 1.25 * this.imageBytes * qubit;
    new Uint8Array(kernel.memory.buffer).copyWithin(image, from, from + this.imageBytes);
    for (let i = 0; i < pairGates.length; i++) {
      const [a, b] = this.steps(pairGates[i].pair);
      kernel.turnImage(image, a, b, matrices + 2 * i * MATRIX_BYTES);
    }
    return from + this.imageBytes;
  }

  private load(pairGates: readonly PairGate[], outBytes: number): Layout {
    shared.kernel ??= instantiateKernel();
    const { kernel } = shared;
    const fixedBytes = this.data.byteLength + 2 * this.imageBytes + 256;
    const dataAt = kernel.imageWorkspace(this.qubits, fixedBytes + 2 * MATRIX_BYTES * pairGates.length + outBytes);
    const image = dataAt + this.data.byteLength;
    const planes = image + this.imageBytes;
    const matrices = dataAt + fixedBytes;
    const out = matrices + 2 * MATRIX_BYTES * pairGates.length;
    const bytes = new Uint8Array(kernel.memory.buffer).fill(0, out, out + outBytes);
    const singles = new Float32Array(kernel.memory.buffer);
    if (shared.loaded !== this) {
      singles.set(this.data, dataAt / 4);
      bytes.set(
        PAIR_PLANES.flat(2).map((string) => 16 * string),
        planes + 8,
      );
      shared.loaded = this;
    }
    pairGates.forEach(({ transfer }, index) => {
      const at = (matrices + 2 * index * MATRIX_BYTES) / 4;
      // The inverse's columns are the matrix's rows.
      singles.set(transfer, at + 256);
      for (let i = 0; i < 256; i++) singles[at + i] = transfer[16 * (i & 15) + (i >> 4)];
    });
    return { kernel, dataAt, image, gradient: planes + 256, planes, matrices, out };
  }
}
