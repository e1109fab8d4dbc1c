import { readdirSync, readFileSync } from 'node:fs';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { fromRows } from '../../src/linalg/matrix.js';
import { decompress } from '../../src/readers/compressed.js';
import { decodeText } from '../../src/readers/text.js';
import { expectSame, file, npy, read, refusal, SAMPLE } from './support.js';

const fixture = (path) => new URL(`../fixtures/inputs/${path}`, import.meta.url);
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

describe.each(readdirSync(fixture('accept')))('accept/%s', (name) => {
  const bytes = readFileSync(fixture(`accept/${name}`));
  const isBinary = name.endsWith('.npy');
  const tolerance = name === 'numpy-complex64.npy' ? 1e-7 : 1e-14;

  it('is read as a file, compressed, and as a JSON string', () => {
    const text = isBinary ? bytes.toString('base64') : decodeText(bytes);
    for (const input of [bytes, gzipSync(bytes), deflateSync(bytes), text, { matrix: text }]) {
      const { target, threshold, endianness } = read(input);
      expectSame(target.matrix, SAMPLE, tolerance);
      expect(threshold).toBe(1e-10);
      expect(endianness).toBe(name.startsWith('qiskit') ? 'little' : 'big');
    }
  });

  if (isBinary) return;

  it('is the same in other encodings and with other line ends', () => {
    const text = decodeText(bytes).replaceAll('\r', '');
    const variants = [
      file(`\ufeff${text.replaceAll('\n', '\r\n')}`),
      file(`\n\n${text.replaceAll('\n', '  \r')}\x1a`),
      file(`\`\`\`text\n${text}\n\`\`\`\n`),
      Buffer.from(text.replace('−', '-').replaceAll(' ', '\xa0'), 'latin1'),
      ...[text, `\ufeff${text}`].flatMap((marked) => [
        Buffer.from(marked, 'utf16le'),
        Buffer.from(marked, 'utf16le').swap16(),
        utf32(marked),
        utf32(marked).swap32(),
      ]),
    ];
    for (const variant of variants) expectSame(read(variant).target.matrix, SAMPLE);
  });

  if (name.endsWith('.json')) return;

  it.each(['My gate', 'Table 1: gate (v2), run 7', 'Unitary [2x2]', '# généré', 'Matrice unitaire\n\n====='])(
    'is the same under the title %j',
    (title) => expectSame(read(file(`${title}\n${decodeText(bytes)}`)).target.matrix, SAMPLE),
  );
});

const REFUSED = {
  'stray-one.txt': ['impossible', /not unitary.*row 2.*column 5/],
  'missing-factor.txt': ['impossible', /√2 times a unitary.*normalize/],
  'short-row.csv': ['malformed', /line 2 has 3 entries, not 4/],
  'five-by-five.txt': ['impossible', /5 is not a power of the radix/],
  'elided.txt': ['malformed', /left out \(\.\.\.\).*numpy.*np\.save/],
  'not-a-number.txt': ['malformed', /line 1, character 3: "nan"/],
  'symbolic.txt': ['malformed', /line 1, character 7: "t"/],
  'truncated.npy': ['malformed', /64 bytes.*has 55/],
  'unknown-gate.qasm': ['malformed', /line 6: unknown gate "cnto".*nearest is "cx"/],
  'index-out-of-range.qasm': ['malformed', /line 5: index 2 is out of range/],
};

it.each(readdirSync(fixture('refuse')))('refuse/%s is refused with its cause', (name) => {
  const { kind, message } = refusal(readFileSync(fixture(`refuse/${name}`)));
  expect(kind).toBe(REFUSED[name][0]);
  expect(message).toMatch(REFUSED[name][1]);
});

describe('.npy', () => {
  const quarterTurn = fromRows([
    [0, -1],
    [1, 0],
  ]);
  // 0, −1 and 1 in each type, most significant byte first.
  const TYPES = {
    i1: ['00', 'ff', '01'],
    i2: ['0000', 'ffff', '0001'],
    i4: ['00000000', 'ffffffff', '00000001'],
    i8: ['00'.repeat(8), 'ff'.repeat(8), '01'.padStart(16, '0')],
    f2: ['0000', 'bc00', '3c00'],
    f4: ['00000000', 'bf800000', '3f800000'],
    f8: ['', 'bff', '3ff'].map((top) => top.padEnd(16, '0')),
    'f16 of x86': ['0000', 'bfff8', '3fff8'].map((top) => `12345678abcd${top}`.padEnd(32, '0')),
    'f16 of ARM': ['', 'bfff', '3fff'].map((top) => top.padEnd(32, '0')),
  };

  it.each(Object.entries(TYPES))('reads %s in each byte order, layout and version', (name, [zero, minus, plus]) => {
    const type = name.split(' ')[0];
    const big = [zero, minus, plus, zero].map((hex) => Buffer.from(hex, 'hex'));
    const littleByColumn = [zero, plus, minus, zero].map((hex) => Buffer.from(hex, 'hex').reverse());
    for (const version of [1, 2, 3]) {
      expectSame(read(npy(`>${type}`, [2, 2], Buffer.concat(big), { version })).target.matrix, quarterTurn);
      const other = npy(`<${type}`, [2, 2], Buffer.concat(littleByColumn), { version, byColumn: true });
      expectSame(read(other).target.matrix, quarterTurn);
    }
  });

  it.each(['|b1', '|u1', '<u2', '<u4', '<u8'])('reads a vector of %s as a state', (type) => {
    const data = Buffer.alloc(2 * Number(type[2]));
    data[data.length / 2] = 1;
    const { target } = read(npy(type, [2], data));
    expectSame(target.matrix, fromRows([[0], [1]]));
    expectSame(target.initial, fromRows([[1], [0]]));
  });

  it.each([
    [npy('|O', [2, 2], Buffer.alloc(32)), /"\|O", which are not numbers/],
    [npy('<f8', [2, 2, 2], Buffer.alloc(64)), /shape \(2, 2, 2\)/],
    [npy('<f8', [1e9, 1e9], Buffer.alloc(8)), /limit is 128 × 128/],
    [npy('<f8', [2], Buffer.alloc(24)), /16 bytes.*has 24/],
    [npy('<f4', [2], Buffer.from('0000803f0000c07f', 'hex')), /\[1\]\[0\] is NaN/],
    [npy('<f8', [2], Buffer.alloc(0)).subarray(0, 30), /cut short/],
    [file('PK\x03\x04 archive'), /zip archive, is damaged/],
    [Buffer.of(1, 2, 0, 0, 0, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7), /binary data/],
  ])('refuses what it cannot hold (%#)', (bytes, message) => expect(refusal(bytes).message).toMatch(message));
});

describe('compressed input', () => {
  const limit = 8 * 1024 * 1024;

  it.each([gzipSync, deflateSync])('is bounded to 8 MiB (%#)', (compress) => {
    expect(decompress(compress(Buffer.alloc(limit))).length).toBe(limit);
    expect(refusal(compress(Buffer.alloc(limit + 1))).kind).toBe('too_large');
    const inner = { __type__: 'ndarray', __value__: compress(Buffer.alloc(limit + 1)).toString('base64') };
    expect(refusal(inner).kind).toBe('too_large');
  });

  it('is refused when damaged, while text that begins like it is left alone', () => {
    expect(refusal(gzipSync('1 0\n0 1').subarray(0, 15)).message).toMatch(/damaged/);
    expectSame(read(file('80e-2,.6\n.6,-.8')).target.matrix, read('[.8 .6; .6 -.8]').target.matrix);
  });
});

it('reads a JSON object below comment lines', () => {
  const text = `// my gate\r\n# saved today\n\n${readFileSync(fixture('accept/real-imag.json'))}`;
  expectSame(read(file(text)).target.matrix, SAMPLE);
});
