import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { Busboy } from '@fastify/busboy';
import { Problem } from '../problem.js';
import { bodyTooLarge, MAX_BODY_BYTES } from './limits.js';
import type { RawBody } from './receive.js';

/** A decompressed body: plain bytes, or the named parts of a form. */
export type OpenBody = { bytes: Uint8Array } | { parts: [name: string, bytes: Uint8Array][] };

const BOUND = { maxOutputLength: MAX_BODY_BYTES };
const MAX_ENCODINGS = 2;
const MAX_PARTS = 16;

/** Senders disagree on whether `deflate` has zlib's two-byte header, which is a multiple of 31 that names method 8. */
function inflateEither(bytes: Uint8Array): Uint8Array {
  const hasHeader = (bytes[0] & 0x0f) === 8 && (bytes[0] * 256 + bytes[1]) % 31 === 0;
  return hasHeader ? inflateSync(bytes, BOUND) : inflateRawSync(bytes, BOUND);
}

const DECODERS = new Map<string, (bytes: Uint8Array) => Uint8Array>([
  ['identity', (bytes) => bytes],
  ['gzip', (bytes) => gunzipSync(bytes, BOUND)],
  ['x-gzip', (bytes) => gunzipSync(bytes, BOUND)],
  ['deflate', inflateEither],
  ['br', (bytes) => brotliDecompressSync(bytes, BOUND)],
]);

function decode({ bytes, contentEncoding = '' }: RawBody): Uint8Array {
  const names = contentEncoding.toLowerCase().match(/[^,\s]+/g) ?? [];
  return names.reduceRight((encoded, name) => {
    const decoder = DECODERS.get(name);
    if (!decoder || names.length > MAX_ENCODINGS) {
      const detail = `Content-Encoding is ${JSON.stringify(contentEncoding)}. Use one of gzip, deflate and br, or none.`;
      throw new Problem(415, 'unsupported_encoding', detail, { 'accept-encoding': 'gzip, deflate, br' });
    }
    try {
      return encoded.length === 0 ? encoded : decoder(encoded);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge('is too long once decompressed');
      const detail = `Content-Encoding says ${name}, but the body does not decompress (${message}). Compress it again, or drop the header.`;
      throw new Problem(400, 'invalid_encoding', detail);
    }
  }, bytes);
}

function readParts(bytes: Uint8Array, boundary: string): Promise<[string, Uint8Array][]> {
  return new Promise((resolve, reject) => {
    const refuse = (reason: string): void => {
      const detail = `The multipart body cannot be read: ${reason}. Send it as curl -F target=@FILE does.`;
      reject(new Problem(400, 'invalid_multipart', detail));
    };
    const parts: [string, Buffer[]][] = [];
    // Every part is taken as a file: its bytes must reach the reader undecoded.
    const parser = new Busboy({
      headers: { 'content-type': `multipart/form-data; boundary="${boundary}"` },
      isPartAFile: () => true,
      limits: { parts: MAX_PARTS },
    });
    parser.on('file', (name, stream) => {
      const chunks: Buffer[] = [];
      parts.push([name ?? '', chunks]);
      stream.on('data', (chunk: Buffer) => chunks.push(chunk));
      stream.on('error', () => refuse('it ends inside a part'));
    });
    parser.on('partsLimit', () => refuse(`it has more than ${MAX_PARTS} parts`));
    parser.on('error', () => refuse('it ends before its closing boundary'));
    parser.on('finish', () => resolve(parts.map(([name, chunks]) => [name, Buffer.concat(chunks)])));
    parser.end(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  });
}

/** A form shows in its bytes: a line with the boundary, then a part's headers. */
function formBoundary(bytes: Uint8Array): string | undefined {
  const head = Buffer.from(bytes.subarray(0, 1024)).toString('latin1');
  return /^--([^\r\n"\\]{1,200})\r\ncontent-/im.exec(head)?.[1];
}

export async function openBody(body: RawBody): Promise<OpenBody> {
  const bytes = decode(body);
  const boundary = formBoundary(bytes);
  return boundary ? { parts: await readParts(bytes, boundary) } : { bytes };
}
