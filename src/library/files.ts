import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { malformed } from '../base/input-error.js';
import { decodeText } from '../readers/text.js';

/** A reader, or a crash, finds the old text or the new one and never a part. */
export function writeAtomically(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, text, { flush: true });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Reads JSON in whichever encoding an editor or a shell saved it. */
export function readJsonFile(path: string): unknown {
  const text = decodeText(readFileSync(path));
  try {
    return JSON.parse(text);
  } catch (error) {
    throw malformed('invalid_json', `${path} is not JSON: ${(error as Error).message}. Correct the file.`);
  }
}
