import { createRequire } from 'node:module';
import type AdmZip from 'adm-zip';
import type { SaxesParser } from 'saxes';
import { InputError } from '../../base/input-error.js';
import { inputTooLarge, MAX_INPUT_BYTES } from '../compressed.js';
import { malformed, quote } from '../refusals.js';

/** The files of a zip archive by name. Each is unpacked only when asked for. */
export type Archive = ReadonlyMap<string, () => Uint8Array>;

const MAX_MEMBERS = 1000;
/** The library makes an entry for every folder in a name. */
const MAX_NAME_BYTES = 250;
const MAX_FOLDERS = 10;
const CLUTTER = /\/$|(?:^|\/)(?:__MACOSX\/|\.DS_Store$)/;

/** Loaded on first use, as most inputs need neither. */
export function archiveLibraries(): { Zip: typeof AdmZip; XmlParser: typeof SaxesParser } {
  const load = createRequire(import.meta.url);
  return { Zip: load('adm-zip'), XmlParser: load('saxes').SaxesParser };
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5) && bytes[3] === bytes[2] + 1;
}

/** Runs a library on a caller's bytes, and turns its complaints into a refusal. */
export function unlessDamaged<Value>(subject: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const finding = `${subject} is damaged: ${quote((error as Error).message.replace('ADM-ZIP: ', ''))}`;
    throw malformed('unreadable_file', `${finding}. Save it again, and send it with curl's --data-binary and not -d.`);
  }
}

function decodeName(bytes: Uint8Array): string {
  const name = Buffer.from(bytes).toString();
  if (bytes.length > MAX_NAME_BYTES || name.split('/').length > MAX_FOLDERS) throw new Error('a name is too long');
  return name;
}

/** The stated sizes are checked here, and the library unpacks no member past the size that it states. */
export function openArchive(bytes: Uint8Array, place: string): Archive {
  const { Zip } = archiveLibraries();
  const subject = `${place}, a zip archive,`;
  const entries = unlessDamaged(subject, () => {
    const decoder = { encode: (name: string) => Buffer.from(name), decode: decodeName };
    const zip = new Zip(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), { noSort: true, decoder });
    if (zip.getEntryCount() <= MAX_MEMBERS) return zip.getEntries();
    throw malformed('unreadable_file', `${subject} holds over ${MAX_MEMBERS} files. Send only the target.`);
  });
  const total = entries.reduce((sum, { header }) => sum + Math.max(header.size, header.compressedSize), 0);
  if (total > MAX_INPUT_BYTES) throw inputTooLarge(`${place}, once unpacked,`);
  return new Map(
    entries
      .filter(({ entryName }) => !CLUTTER.test(entryName))
      .map((entry) => [entry.entryName, () => unlessDamaged(subject, () => entry.getData())]),
  );
}
