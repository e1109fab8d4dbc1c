import { isUtf8 } from 'node:buffer';
import { malformed, targetTooLarge } from './refusals.js';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Node's own decoder treats the two as one. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

const COLOUR_CODE = /[^\P{Cc}\t\n\r]\[[\d;]{0,20}m/gu;

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; ) {
    const points: number[] = [];
    for (; at + 4 <= bytes.length && points.length < 4096; at += 4) {
      const point = view.getUint32(at, littleEndian);
      points.push(point <= 0x10ffff ? point : 0xfffd);
    }
    pieces.push(String.fromCodePoint(...points));
  }
  return pieces.join('');
}

/** Without a byte-order mark, wide encodings show in the zero bytes of their ASCII characters. */
function decodeWide(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0, 0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 4]++;
  const [z0, z1, z2, z3] = zeros.map((count) => count > sample.length / 8);
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (!z0 && z1 && z2 && z3)) return decodeUtf32(bytes, true);
  if ((a === 0 && b === 0 && c === 0xfe && d === 0xff) || (z0 && z1 && z2 && !z3)) return decodeUtf32(bytes, false);
  if ((a === 0xff && b === 0xfe) || (!z0 && z1 && !z2 && z3)) return new TextDecoder('utf-16le').decode(bytes);
  if ((a === 0xfe && b === 0xff) || (z0 && !z1 && z2 && !z3)) return new TextDecoder('utf-16be').decode(bytes);
  return undefined;
}

function decodeNarrow(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer) || (bytes[0] === 0xef && bytes[1] === 0xbb)) return buffer.toString('utf8');
  return buffer.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** A file's text without its byte-order mark: UTF-8, UTF-16 or UTF-32 in either byte order, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  return (decodeWide(bytes) ?? decodeNarrow(bytes)).replace(/^\ufeff+/, '');
}

/** Rewriting takes memory for every match, so a text is refused first if `marks`, a global pattern, is all over it. */
export function checkMarks(text: string, marks: RegExp, limit: number): void {
  for (let count = 1; marks.test(text); count++) {
    if (count > limit) throw targetTooLarge(`The text has more than ${limit} line ends and special characters`);
  }
}

/** Text with one kind of line end, and without the marks that editors, terminals and web pages leave in it. */
export function tidyText(text: string): string {
  let end = text.length;
  // DOS ends a file with Ctrl-Z, and some exports pad it with zeros.
  while (end > 0 && (text[end - 1] === '\x1a' || text[end - 1] === '\0')) end--;
  const body = text.slice(0, end);
  if (body.includes('\0')) {
    const remedy = 'Send text, JSON, OpenQASM, or a .npy, .npz, .mat or .xlsx file.';
    throw malformed('unreadable_file', `The input is binary data of a kind that cannot be read. ${remedy}`);
  }
  checkMarks(body, /[^\t\n -~]|```/g, 500_000);
  return body
    .replace(COLOUR_CODE, '')
    .replace(/^```\w*/gm, '')
    .replace(/\r\r?\n|[\r\f\u0085\u2028\u2029]/g, '\n')
    .replace(/[\ufeff\u200b-\u200f\u202a-\u202e\u2060\u00ad]/g, '')
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
    .replace(/[\u2010-\u2014\u2212\ufe63\uff0d]/g, '-')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c-\u201e]/g, '"');
}
