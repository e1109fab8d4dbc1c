// Where everything lives in the kernel's memory.
//
// A complex N × N matrix is stored by rows, and a row as alternating vectors: some real parts, then their imaginary
// parts. N is at least 8, so a row is a whole number of vectors in either precision.
//
// A window with ports is fitted to several targets at once, its samples, which differ in the angle at each port. Origins,
// products and each tangent then hold one part for each sample, one after another.

export const MAX_CORES: i32 = 64;
export const MAX_PORTS: i32 = 8;
/** In place of a core's index: a port on qubit a. Its slot for b is not used. */
export const PORT: i32 = -2;
const START: usize = 1024;

export let size: i32 = 0;
export let samples: i32 = 1;
/** The target's real parts, then its imaginary parts, as the caller writes them. */
export let targetAt: usize = 0;
/** U†, in each precision. */
export let originDouble: usize = 0;
export let originSingle: usize = 0;
/** The running product of the gates with U†, of the sample in hand. */
export let product: usize = 0;
let products: usize = 0;
/** The product as 16-bit pairs (re, im), and as (im, −re). */
export let pairs: usize = 0;
export let turnedPairs: usize = 0;
/** Re C + Im C and Re C − Im C, for the matrix C that is being packed. */
export let sums: usize = 0;
export let differences: usize = 0;
/** Each core is 16 real parts and 16 imaginary ones. */
export let coresAt: usize = 0;
/** For each sample, `MAX_PORTS` quaternions. */
export let portsAt: usize = 0;

/** Each link is three integers: qubit a, qubit b, and a core's index or −1 for CZ. */
export let linksAt: usize = 0;
/** A byte a slot: it turns about no axis (0), X and Y (2), or all three (3). */
export let freedomAt: usize = 0;
export let localsAt: usize = 0;
export let trialAt: usize = 0;
export let spareAt: usize = 0;
export let stepAt: usize = 0;
export let gramAt: usize = 0;
export let factorAt: usize = 0;
/** One packed Hermitian matrix for each parameter, and one for the residual. */
export let tangentsAt: usize = 0;

let top: usize = START;
let targetEnd: usize = START;

export function restart(): void {
  top = START;
}

export function take(bytes: usize): usize {
  const at = top;
  top = (top + bytes + 63) & ~63;
  const missing = i32(top >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return at;
}

/** The entries in a row of a Gram matrix of `count` vectors, with room for blocks that overshoot. */
export function gramPitch(count: i32): i32 {
  return ((count + 3) & ~3) + 4;
}

/** The bytes from one tangent to the next. The gap keeps them off the same cache sets. */
export function tangentPitch<T>(): usize {
  return usize(samples * size * size) * sizeof<T>() + 64;
}

export function sampleOffset(sample: i32): usize {
  return usize(16 * size * size * sample);
}

export function useSample(sample: i32): void {
  product = products + sampleOffset(sample);
}

export function setShape(qubits: i32, sampleCount: i32): void {
  size = 1 << qubits;
  samples = sampleCount;
  const entries = usize(size * size);
  restart();
  targetAt = take(16 * entries);
  originDouble = take(sampleOffset(samples));
  originSingle = take(sampleOffset(samples));
  products = take(sampleOffset(samples));
  pairs = take(4 * entries + 64);
  turnedPairs = take(4 * entries + 64);
  sums = take(8 * entries);
  differences = take(8 * entries);
  coresAt = take(256 * MAX_CORES);
  portsAt = take(32 * MAX_PORTS * samples);
  targetEnd = top;
}

export function reserve(links: i32, slots: i32, parameters: i32): void {
  const pitch = usize(gramPitch(parameters + 1));
  top = targetEnd;
  linksAt = take(12 * links);
  freedomAt = take(slots);
  localsAt = take(32 * slots);
  trialAt = take(32 * slots);
  spareAt = take(32 * slots);
  stepAt = take(8 * pitch);
  gramAt = take(8 * pitch * pitch);
  factorAt = take(8 * pitch * pitch);
  tangentsAt = take(tangentPitch<f64>() * pitch);
}
