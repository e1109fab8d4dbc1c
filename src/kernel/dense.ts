import { instantiateKernel, type KernelExports } from './instance.js';

// Scratch space only: nothing in it outlives a call.
let scratch: KernelExports | undefined;

function paddedWidth(count: number): number {
  return ((count + 4) & ~3) + 4;
}

/** The heavy steps of least squares, in double precision, for callers that bring their own Jacobian. */
export class DenseKernel {
  private readonly kernel: KernelExports;

  constructor() {
    scratch ??= instantiateKernel();
    this.kernel = scratch;
  }

  /** J·Jᵀ, `count` × `count`, for `count` rows of `length` numbers each. */
  gram(rows: Float64Array, count: number, length: number): Float64Array {
    const width = paddedWidth(count);
    const pitch = Math.max(2, length + (length & 1));
    const matrixAt = this.kernel.denseWorkspace(width, 8 * pitch) / 8;
    const rowsAt = matrixAt + width * width;
    const memory = new Float64Array(this.kernel.memory.buffer);
    if (pitch === length) memory.set(rows.subarray(0, count * length), rowsAt);
    else {
      memory.fill(0, rowsAt, rowsAt + count * pitch);
      for (let i = 0; i < count; i++) memory.set(rows.subarray(i * length, (i + 1) * length), rowsAt + i * pitch);
    }
    this.kernel.denseGram(count, width, 8 * pitch);
    const gram = new Float64Array(count * count);
    for (let i = 0; i < count; i++) {
      for (let j = i; j < count; j++) gram[i * count + j] = gram[j * count + i] = memory[matrixAt + i * width + j];
    }
    return gram;
  }

  /** x with (G + damping·I)·x = rhs, or `undefined` when that matrix is not positive definite. */
  solve(gram: Float64Array, count: number, damping: number, rhs: Float64Array): Float64Array | undefined {
    const width = paddedWidth(count);
    const matrixAt = this.kernel.denseWorkspace(width, 0) / 8;
    const memory = new Float64Array(this.kernel.memory.buffer);
    for (let i = 0; i < count; i++) {
      const row = matrixAt + i * width;
      for (let j = i & ~3; j < count; j++) memory[row + j] = gram[i * count + j];
      memory[row + count] = rhs[i];
    }
    if (!this.kernel.denseSolve(count, width, damping)) return undefined;
    const at = this.kernel.denseSolveAt.value / 8;
    return memory.slice(at, at + count);
  }
}
