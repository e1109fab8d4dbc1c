import { normalEigen } from '../../linalg/eigen.js';
import { adjoint, kron, type Matrix, multiply, overlap, zeros } from '../../linalg/matrix.js';
import { ONE, PAULIS, pauliAlong } from '../../linalg/paulis.js';
import { digitPlaces, gatherEntries, quditCount } from '../../linalg/tensor.js';
import { NOISE } from './steps.js';

/** σ_m ⊗ σ_kᵀ at 3m + k. */
const PROBES = PAULIS.flatMap((output) =>
  PAULIS.map((input) => kron(output, { ...input, im: input.im.map((y) => -y) })),
);

/** A gate that turns the Z axis into the given direction or its opposite. */
export function basisAlong(x: number, y: number, z: number): Matrix {
  if (Math.hypot(x, y) <= NOISE * Math.abs(z)) return ONE;
  const middle = z + (z < 0 ? -1 : 1) * Math.hypot(x, y, z);
  const length = Math.hypot(x, y, middle);
  return pauliAlong(x / length, y / length, middle / length);
}

/**
 * Looks for a basis of one input qubit whose value the unitary hands, unchanged or flipped, to a basis of one output
 * qubit: U·(n·σ)·U† = m·σ. The match is only close; the caller checks it.
 */
export function controlBases(unitary: Matrix, input: number, output: number): [Matrix, Matrix] | undefined {
  const count = quditCount(unitary, 2);
  const ends = [output, count + input];
  const others = Array.from({ length: 2 * count }, (_, digit) => digit).filter((digit) => !ends.includes(digit));
  const cut = gatherEntries(unitary, digitPlaces(ends, 2 * count, 2), digitPlaces(others, 2 * count, 2));
  const gram = multiply(cut, adjoint(cut));
  // Entry (m, k) is tr(σ_m·U·σ_k·U†)/N, and n and m are singular vectors with the value 1.
  const transfer = zeros(3);
  for (const [i, probe] of PROBES.entries()) transfer.re[i] = overlap(probe, gram)[0] / unitary.rows;
  if (overlap(transfer, transfer)[0] < 1 - NOISE) return undefined;
  const { vectors, re } = normalEigen(multiply(adjoint(transfer), transfer), 0, true);
  const top = re.lastIndexOf(Math.max(...re));
  if (re[top] < 1 - NOISE) return undefined;
  const along = ({ re: v }: Matrix): Matrix => basisAlong(v[top], v[3 + top], v[6 + top]);
  return [along(vectors), along(multiply(transfer, vectors))];
}
