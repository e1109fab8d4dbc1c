// Two-qubit gates on operators in the Pauli basis, in single precision. An image is one vector for each string of
// Paulis; its lanes belong to three operators. A pair of qubits is given by the bytes that a step in each digit moves.
import { restart, take } from './layout';
import { add, laneSum, mul, sub } from './vectors';

/** The 16 vectors of one or two images that differ only in the pair's digits, and sums over all such groups. */
let first: usize = 0;
let second: usize = 0;
let sums: usize = 0;
let imageBytes: usize = 0;

/** Sets the size of an image, and returns the place of `bytes` for the caller. This needs an instance of its own. */
export function imageWorkspace(qubits: i32, bytes: usize): usize {
  imageBytes = usize(16) << (2 * qubits);
  restart();
  first = take(256);
  second = take(256);
  sums = take(16 * 256);
  return take(bytes);
}

/** The next offset whose digits in `pair` are zero. */
function nextGroup(offset: usize, pair: usize): usize {
  return ((offset | pair) + 16) & ~pair;
}

function gather(from: usize, a: usize, b: usize, to: usize): void {
  for (let i: usize = 0; i < 4; i++) {
    const row = from + i * a;
    const out = to + 64 * i;
    v128.store(out, v128.load(row));
    v128.store(out, v128.load(row + b), 16);
    v128.store(out, v128.load(row + 2 * b), 32);
    v128.store(out, v128.load(row + 3 * b), 48);
  }
}

/** Applies the 16 × 16 matrix whose columns are at `matrix`. It leaves the identity string alone. */
export function turnImage(image: usize, a: usize, b: usize, matrix: usize): void {
  const group = first;
  for (let offset: usize = 0; offset < imageBytes; offset = nextGroup(offset, 3 * (a + b))) {
    gather(image + offset, a, b, group);
    for (let half: usize = 0; half < 2; half++) {
      let s0 = f32x4.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let s4 = s0;
      let s5 = s0;
      let s6 = s0;
      let s7 = s0;
      for (let p: usize = 1; p < 16; p++) {
        const x = v128.load(group + 16 * p);
        const column = matrix + 64 * p + 32 * half;
        s0 = add<f32>(s0, mul<f32>(x, v128.load32_splat(column)));
        s1 = add<f32>(s1, mul<f32>(x, v128.load32_splat(column, 4)));
        s2 = add<f32>(s2, mul<f32>(x, v128.load32_splat(column, 8)));
        s3 = add<f32>(s3, mul<f32>(x, v128.load32_splat(column, 12)));
        s4 = add<f32>(s4, mul<f32>(x, v128.load32_splat(column, 16)));
        s5 = add<f32>(s5, mul<f32>(x, v128.load32_splat(column, 20)));
        s6 = add<f32>(s6, mul<f32>(x, v128.load32_splat(column, 24)));
        s7 = add<f32>(s7, mul<f32>(x, v128.load32_splat(column, 28)));
      }
      const out = image + offset + 2 * half * a;
      if (half > 0) v128.store(out, s0);
      v128.store(out + b, s1);
      v128.store(out + 2 * b, s2);
      v128.store(out + 3 * b, s3);
      v128.store(out + a, s4);
      v128.store(out + a + b, s5);
      v128.store(out + a + 2 * b, s6);
      v128.store(out + a + 3 * b, s7);
    }
  }
}

/** Returns Σ w·x² for one weight a string, and writes its gradient, 2·w·x, at `to`. */
export function weighImage(image: usize, weights: usize, to: usize): f64 {
  let total: f64 = 0;
  for (let start: usize = 0; start < imageBytes; start += 256) {
    let sum = f32x4.splat(0);
    for (let at = start; at < start + 256; at += 16) {
      const x = v128.load(image + at);
      const weighted = mul<f32>(x, v128.load32_splat(weights + (at >> 2)));
      v128.store(to + at, add<f32>(weighted, weighted));
      sum = add<f32>(sum, mul<f32>(weighted, x));
    }
    total += laneSum<f32>(sum);
  }
  return total;
}

/** y_q·x_p − y_p·x_q, for the plane whose two byte offsets are at `plane`. */
function twist(x: usize, y: usize, plane: usize): v128 {
  const p = usize(load<u8>(plane));
  const q = usize(load<u8>(plane, 1));
  return sub<f32>(mul<f32>(v128.load(y + q), v128.load(x + p)), mul<f32>(v128.load(y + p), v128.load(x + q)));
}

function addSums(count: usize, to: usize): void {
  for (let k: usize = 0; k < count; k++) {
    store<f64>(to + 8 * k, load<f64>(to + 8 * k) + laneSum<f32>(v128.load(sums + 16 * k)));
  }
}

/** Adds to 16 doubles at `to` how fast ⟨gradient, image⟩ grows as each string on the pair rotates the image. */
export function imageSlopes(image: usize, gradient: usize, a: usize, b: usize, planes: usize, to: usize): void {
  const x = first;
  const y = second;
  const all = sums;
  memory.fill(all, 0, 256);
  for (let offset: usize = 0; offset < imageBytes; offset = nextGroup(offset, 3 * (a + b))) {
    gather(image + offset, a, b, x);
    gather(gradient + offset, a, b, y);
    for (let k: usize = 1; k < 16; k++) {
      const plane = planes + 8 * k;
      const near = add<f32>(twist(x, y, plane), twist(x, y, plane + 2));
      const far = add<f32>(twist(x, y, plane + 4), twist(x, y, plane + 6));
      v128.store(all + 16 * k, add<f32>(v128.load(all + 16 * k), add<f32>(near, far)));
    }
  }
  addSums(16, to);
}

/** Adds Σ x_p·x_q over the other qubits' strings to the upper triangle of 16 × 16 doubles at `to`. */
export function imageMoments(image: usize, a: usize, b: usize, to: usize): void {
  const x = first;
  memory.fill(sums, 0, 16 * 256);
  for (let offset: usize = 0; offset < imageBytes; offset = nextGroup(offset, 3 * (a + b))) {
    gather(image + offset, a, b, x);
    for (let p: usize = 16; p < 256; p += 16) {
      const left = v128.load(x + p);
      const row = sums + 16 * p;
      for (let q = p; q < 256; q += 16) {
        v128.store(row + q, add<f32>(v128.load(row + q), mul<f32>(left, v128.load(x + q))));
      }
    }
  }
  addSums(256, to);
}
