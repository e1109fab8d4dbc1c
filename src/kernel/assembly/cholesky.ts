import { add, laneSum, mul, read, splat, sub, write } from './vectors';

/** Rows `first` to `first` + 3 of R ← those of G, less the part that the finished rows of R explain. */
function subtractFinishedRows<T>(gram: usize, factor: usize, pitch: usize, first: usize, end: usize): void {
  const finished = first * pitch;
  for (let column = first * sizeof<T>(); column < end; column += 32) {
    const from = gram + finished + column;
    let a0 = v128.load(from);
    let b0 = v128.load(from, 16);
    let a1 = v128.load(from + pitch);
    let b1 = v128.load(from + pitch, 16);
    let a2 = v128.load(from + 2 * pitch);
    let b2 = v128.load(from + 2 * pitch, 16);
    let a3 = v128.load(from + 3 * pitch);
    let b3 = v128.load(from + 3 * pitch, 16);
    const left = factor + first * sizeof<T>();
    const right = factor + column;
    for (let row: usize = 0; row < finished; row += pitch) {
      const a = v128.load(right + row);
      const b = v128.load(right + row, 16);
      const at = left + row;
      let c = v128.load_splat<T>(at);
      a0 = sub<T>(a0, mul<T>(c, a));
      b0 = sub<T>(b0, mul<T>(c, b));
      c = v128.load_splat<T>(at, sizeof<T>());
      a1 = sub<T>(a1, mul<T>(c, a));
      b1 = sub<T>(b1, mul<T>(c, b));
      c = v128.load_splat<T>(at, 2 * sizeof<T>());
      a2 = sub<T>(a2, mul<T>(c, a));
      b2 = sub<T>(b2, mul<T>(c, b));
      c = v128.load_splat<T>(at, 3 * sizeof<T>());
      a3 = sub<T>(a3, mul<T>(c, a));
      b3 = sub<T>(b3, mul<T>(c, b));
    }
    const to = right + finished;
    v128.store(to, a0);
    v128.store(to, b0, 16);
    v128.store(to + pitch, a1);
    v128.store(to + pitch, b1, 16);
    v128.store(to + 2 * pitch, a2);
    v128.store(to + 2 * pitch, b2, 16);
    v128.store(to + 3 * pitch, a3);
    v128.store(to + 3 * pitch, b3, 16);
  }
}

/**
 * Solves (G + damping·I)·x = b by G + damping·I = RᵀR. `gram` holds G's upper triangle, with b as column `count`, so that
 * the forward substitution comes with the factorisation. Rows have `width` entries. False if a pivot is not positive.
 * Blocks spill over the diagonal and the last column; what they leave there is never read.
 */
export function solve<T>(gram: usize, factor: usize, count: i32, width: i32, damping: f64, x: usize): bool {
  const entry = sizeof<T>();
  const pitch = usize(width) * entry;
  const last = usize(count) * entry;
  for (let first: usize = 0; first < usize(count); first += 4) {
    subtractFinishedRows<T>(gram, factor, pitch, first, last + entry);
    const blockEnd = min(first + 4, usize(count));
    for (let i = first; i < blockEnd; i++) {
      const row = factor + i * pitch;
      const pivot = read<T>(row + i * entry) + damping;
      if (!(pivot > 0)) return false;
      const inverse = 1 / Math.sqrt(pivot);
      const scale = splat<T>(inverse);
      for (let at = first * entry; at <= last; at += 16) v128.store(row + at, mul<T>(v128.load(row + at), scale));
      for (let k = i + 1; k < blockEnd; k++) {
        const c = v128.load_splat<T>(row + k * entry);
        const other = factor + k * pitch;
        for (let at = first * entry; at <= last; at += 16) {
          v128.store(other + at, sub<T>(v128.load(other + at), mul<T>(c, v128.load(row + at))));
        }
      }
      write<T>(x + i * entry, inverse);
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    const row = factor + i * pitch;
    // Backwards, so that the entries of x just written are read last and one by one.
    const next = usize(i + 1) * entry;
    let sums = splat<T>(0);
    let at = last;
    for (; at >= next + 32; at -= 16) sums = add<T>(sums, mul<T>(v128.load(row + at - 16), v128.load(x + at - 16)));
    let rest = read<T>(row + last) - laneSum<T>(sums);
    for (; at > next; at -= entry) rest -= read<T>(row + at - entry) * read<T>(x + at - entry);
    write<T>(x + i * entry, rest * read<T>(x + i * entry));
  }
  return true;
}
