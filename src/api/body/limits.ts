import { Problem } from '../problem.js';

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

/** `size` completes "The body …". */
export function bodyTooLarge(size: string): Problem {
  return new Problem(
    413,
    'body_too_large',
    `The body ${size}; the limit is ${MAX_BODY_BYTES} bytes (8 MiB), also after decompression. ` +
      'The largest matrix takes 256 KiB as a .npy file. Compile a longer program in parts.',
  );
}
