import { gunzipSync, inflateSync } from 'node:zlib';
import { InputError } from '../base/input-error.js';
import { malformed } from './refusals.js';

/** The most bytes of one input, before and after decompression. */
export const MAX_INPUT_BYTES = 8 * 1024 * 1024;

export function inputTooLarge(subject: string): InputError {
  const remedy = 'A 128 × 128 target fits in far less: send only the target.';
  return new InputError('too_large', 'body_too_large', `${subject} is larger than the limit of 8 MiB. ${remedy}`);
}

/** Unpacks gzip and zlib data, up to the input limit. Any other bytes come back as they are. */
export function decompress(bytes: Uint8Array): Uint8Array {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const mayBeZlib = (bytes[0] & 0x8f) === 0x08 && (bytes[0] * 256 + bytes[1]) % 31 === 0;
  if (!isGzip && !mayBeZlib) return bytes;
  try {
    return (isGzip ? gunzipSync : inflateSync)(bytes, { maxOutputLength: MAX_INPUT_BYTES });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw inputTooLarge('The input, once decompressed,');
    // Plain text can begin with the two bytes of a zlib header: "80", or "x^".
    if (!isGzip && !(bytes[0] === 0x78 && bytes[1] !== 0x5e && bytes[1] !== 0x20)) return bytes;
    throw malformed('unreadable_file', `The compressed input is damaged (${message}). Compress and send it again.`);
  }
}
