import { distance, identity, type Matrix, type Pair, scale } from '../linalg/matrix.js';
import type { Operation } from './circuit.js';
import type { Gateset } from './gateset.js';

const { PI } = Math;

/** An angle or amplitude this small is rounding noise. Dropping it changes δ by less than 1e-24. */
const NOISE = 1e-12;

const times = ([a, b]: Pair, [c, d]: Pair): Pair => [a * c - b * d, a * d + b * c];
const minus = ([a, b]: Pair, [c, d]: Pair): Pair => [a - c, b - d];
const polar = (length: number, angle: number): Pair => [length * Math.cos(angle), length * Math.sin(angle)];
const length = ([re, im]: Pair): number => Math.hypot(re, im);
const argument = (z: Pair): number => (length(z) < NOISE ? 0 : Math.atan2(z[1], z[0]));

function entry(matrix: Matrix, row: number, column: number): Pair {
  return [matrix.re[row * matrix.cols + column], matrix.im[row * matrix.cols + column]];
}

/** The determinant of the last two rows and the given columns. */
function minor(matrix: Matrix, left: number, right: number): Pair {
  const [top, bottom] = [matrix.rows - 2, matrix.rows - 1];
  return minus(
    times(entry(matrix, top, left), entry(matrix, bottom, right)),
    times(entry(matrix, top, right), entry(matrix, bottom, left)),
  );
}

/** The same angle in (−π, π], and exactly 0 or π when it is so but for noise. */
export function wrapAngle(angle: number): number {
  const wrapped = angle - 2 * PI * Math.round(angle / (2 * PI));
  if (Math.abs(wrapped) < NOISE) return 0;
  return PI - Math.abs(wrapped) < NOISE ? PI : wrapped;
}

/** The angles of the U3 that equals a 2 × 2 unitary up to phase, with θ in [0, π] and the others in (−π, π]. */
export function u3Angles(matrix: Matrix): [theta: number, phi: number, lambda: number] {
  // With determinant 1, the bottom row is sin(θ/2)·e^{i(φ−λ)/2} and cos(θ/2)·e^{i(φ+λ)/2}.
  const special = scale(matrix, ...polar(1, -argument(minor(matrix, 0, 1)) / 2));
  const [sine, cosine] = [entry(special, 1, 0), entry(special, 1, 1)];
  const [halfDifference, halfSum] = [argument(sine), argument(cosine)];
  if (length(sine) < NOISE) return [0, 0, wrapAngle(2 * halfSum)];
  if (length(cosine) < NOISE) return [PI, 0, wrapAngle(-2 * halfDifference)];
  const theta = 2 * Math.atan2(length(sine), length(cosine));
  return [theta, wrapAngle(halfSum + halfDifference), wrapAngle(halfSum - halfDifference)];
}

/** The eight parameters of the QUTRIT gate that equals a 3 × 3 unitary up to phase. */
function qutritAngles(matrix: Matrix): number[] {
  const cofactor = (column: number, left: number, right: number): Pair =>
    times(entry(matrix, 0, column), minor(matrix, left, right));
  const determinant = minus(cofactor(0, 1, 2), minus(cofactor(1, 0, 2), cofactor(2, 0, 1)));
  const special = scale(matrix, ...polar(1, -argument(determinant) / 3));
  const [first, middle, last] = [0, 1, 2].map((column) => entry(special, 0, column));
  const cos1 = Math.hypot(length(first), length(last));
  const theta2 = cos1 < NOISE ? 0 : Math.atan2(length(last), length(first));
  const [phi1, phi4] = [argument(first), argument(last)];
  // Undoing the rotation of columns 0 and 2 leaves (0, −sin θ₃·e^{−iφ₅}, cos θ₃·e^{−iφ₂}) as the last column. That holds
  // for whichever θ₂, φ₁ and φ₄ were picked where the first row leaves them open.
  const lastColumn = (row: number): Pair =>
    minus(
      times(entry(special, row, 2), polar(Math.cos(theta2), phi1)),
      times(entry(special, row, 0), polar(Math.sin(theta2), phi4)),
    );
  const [sine3, cosine3] = [minus([0, 0], lastColumn(1)), lastColumn(2)];
  const thetas = [Math.atan2(length(middle), cos1), theta2, Math.atan2(length(sine3), length(cosine3))];
  return [...thetas, phi1, -argument(cosine3), argument(middle), phi4, -argument(sine3)].map(wrapAngle);
}

/** The angles of the RZs before, between and after the fewest SXs that make a U3. */
function rzAngles([theta, phi, lambda]: [number, number, number]): number[] {
  if (theta === 0) return [lambda];
  if (theta === PI) return [0, 0, PI - lambda];
  if (Math.abs(theta - PI / 2) < NOISE) return [lambda - PI / 2, phi + PI / 2];
  // U3(−θ, φ + π, λ + π) is the same gate, and may need fewer RZs.
  const direct = [lambda, theta + PI, phi + PI];
  const mirrored = [lambda + PI, PI - theta, phi];
  const needed = (angles: number[]): number => angles.filter((angle) => wrapAngle(angle) !== 0).length;
  return needed(mirrored) < needed(direct) ? mirrored : direct;
}

/** The fewest gates of a kind that equal a U3 up to phase. Its θ is in [0, π], and at either end its φ is 0. */
export function u3Operations(
  angles: [number, number, number],
  qubit: number,
  kind: Gateset['single_qudit'],
): Operation[] {
  const operation = (name: string, params: number[]): Operation => ({ name, params, qudits: [qubit] });
  if (kind === 'U3') return [operation('U3', angles)];
  return rzAngles(angles)
    .map(wrapAngle)
    .flatMap((angle, i) => [...(i > 0 ? [operation('SX', [])] : []), ...(angle ? [operation('RZ', [angle])] : [])]);
}

/** The fewest gates of a kind that equal a single-qudit unitary up to phase: none for the identity. */
export function singleQuditOperations(matrix: Matrix, qudit: number, kind: Gateset['single_qudit']): Operation[] {
  if (distance(matrix, identity(matrix.rows)) < NOISE ** 2) return [];
  if (kind === 'QUTRIT') return [{ name: 'QUTRIT', params: qutritAngles(matrix), qudits: [qudit] }];
  return u3Operations(u3Angles(matrix), qudit, kind);
}
