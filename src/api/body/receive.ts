import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { noteGarbage } from '../offload/garbage.js';
import { Problem, retryAfter } from '../problem.js';
import { bodyTooLarge, MAX_BODY_BYTES } from './limits.js';

/** Bodies up to this size stay in memory. It holds a five-qubit matrix as JSON. */
const SMALL_BODY_BYTES = 64 * 1024;

/** Bounds the disk that waiting bodies take to 1 GiB. */
const MAX_SPOOLED_BODIES = 128;

/** A request's body as it arrived. */
export interface RawBody {
  bytes: Uint8Array;
  contentEncoding?: string;
}

export interface ReceivedBody {
  /** False when opening it may take much time or memory. */
  small: boolean;
  /** Each call gives new bytes that have their buffer to themselves, so that it can be handed to another thread. */
  load(): Promise<RawBody>;
}

/** The file has no name from the start, so that not even a crash leaves it behind. */
async function openNamelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `gatewright-upload-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}

async function readWhole(file: FileHandle, size: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(size);
  for (let offset = 0; offset < size; ) {
    const { bytesRead } = await file.read(bytes, offset, size - offset, offset);
    if (bytesRead === 0) throw new Error('A spooled body is shorter than what was written.');
    offset += bytesRead;
  }
  return bytes;
}

/**
 * Receives bodies. Large ones wait on disk until they are read, so that memory does not grow with the number of
 * uploads and a slow sender holds up nobody.
 */
export class BodyReceiver {
  #spooled = 0;

  /** The body can be loaded until `done` aborts. */
  async receive(request: IncomingMessage, done: AbortSignal): Promise<ReceivedBody> {
    const declared = Number(request.headers['content-length']);
    if (declared > MAX_BODY_BYTES) throw bodyTooLarge(`has ${declared} bytes`);

    const contentEncoding = request.headers['content-encoding'];
    const chunks: Buffer[] = [];
    let size = 0;
    let file: FileHandle | undefined;
    try {
      for await (const chunk of request.iterator({ destroyOnReturn: false })) {
        size += chunk.length;
        if (size > MAX_BODY_BYTES) throw bodyTooLarge('is too long');
        chunks.push(chunk);
        if (size <= SMALL_BODY_BYTES) continue;
        file ??= await this.#openSpool(done);
        for (const waiting of chunks.splice(0)) await file.appendFile(waiting);
        noteGarbage(chunk.length);
      }
    } catch (error) {
      // A sender that is still writing reads the refusal only if the rest of its body is taken.
      request.resume();
      if (error instanceof Problem) throw error;
      if (request.readableAborted) throw new Problem(400, 'incomplete_body', `The body broke off after ${size} bytes.`);
      const detail = `The server cannot hold a large body just now (${(error as NodeJS.ErrnoException).code}). Try again.`;
      throw new Problem(503, 'server_busy', detail, retryAfter(5));
    }
    return {
      small: file === undefined && contentEncoding === undefined,
      load: async () => ({
        bytes: file ? await readWhole(file, size) : new Uint8Array(Buffer.concat(chunks)),
        contentEncoding,
      }),
    };
  }

  async #openSpool(done: AbortSignal): Promise<FileHandle> {
    if (this.#spooled >= MAX_SPOOLED_BODIES) {
      const detail = `${MAX_SPOOLED_BODIES} large bodies are waiting to be read already. Try again shortly.`;
      throw new Problem(503, 'server_busy', detail, retryAfter(2));
    }
    done.throwIfAborted();
    this.#spooled++;
    const opening = openNamelessFile();
    done.addEventListener('abort', () => {
      this.#spooled--;
      // A failure to open is reported to the caller below, and nothing can be done about a failure to close.
      opening.then((file) => file.close()).catch(() => {});
    });
    return opening;
  }
}
