import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { fromRows } from '../../src/linalg/matrix.js';
import { start } from '../cli/run.js';
import { describedFiles, expectSame, file, npy, read, refusal, SAMPLE, unzip, zip } from './support.js';

const MIB = 1024 * 1024;
const FILES = [...describedFiles('exports'), ...describedFiles('faults')];
const bytesOf = (wanted) => FILES.find(({ name }) => name === wanted).bytes;
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const WORKBOOK = unzip(bytesOf('workbook.xlsx'));
const SHEET = 'xl/worksheets/sheet1.xml';
const withSheet = (rows) => zip({ ...WORKBOOK, [SHEET]: `<worksheet><sheetData>${rows}</sheetData></worksheet>` });

// Each was written by the tool that its name begins with. QuTiP prints three decimals.
it.each(describedFiles('exports'))('$name gives what was saved', ({ name, bytes, words: [word] = [], expected }) => {
  if (word) expect(refusal(bytes).message).toContain(word);
  else expectSame(read(bytes).target.matrix, expected, name.startsWith('qutip') ? 2e-3 : 1e-5);
});

it.each(['numpy.npz', 'matlab.mat', 'workbook.xlsx'])('%s is read as base64 and through gzip', (name) => {
  for (const input of [{ matrix: bytesOf(name).toString('base64') }, gzipSync(bytesOf(name))]) {
    expectSame(read(input).target.matrix, SAMPLE);
  }
});

it.each([
  ['numpy-compressed-with-notes.npz', /"U".*"n", "name" was not used/],
  ['scipy-struct.mat', /"s\.U".*"s\.name" was not used/],
  ['openpyxl-notes.xlsx', /"Sheet".*"Other" was not used/],
])('%s names what was left aside', (name, warning) => {
  expect(read(bytesOf(name)).warnings).toEqual([expect.stringMatching(warning)]);
});

it('reads a big-endian MAT-file whose doubles are stored as bytes, as MATLAB stores whole numbers', () => {
  const variable =
    '00000006 00000008 00000006 00000000 00000005 00000008 00000002 00000002 00010001 55000000 00040001 0001ff00';
  const body = Buffer.from(`0000000e 00000030 ${variable}`.replaceAll(' ', ''), 'hex');
  const bytes = Buffer.concat([file('MATLAB 5.0 MAT-file'.padEnd(124)), file('\x01\x00MI'), body]);
  expectSame(read(bytes).target.matrix, read('[0 -1; 1 0]').target.matrix);
});

it('reads the stored values of formulas, and cells that do not state their places', () => {
  const cell = (value) => `<c t="inlineStr"><is><r><t>${value}</t></r></is></c>`;
  const rows = `<row><c><f>B7^2</f><v>0.6</v></c>${cell('0.8i')}</row><row>${cell('0.48+0.64i')}${cell('0.48-0.36i')}</row>`;
  expectSame(read(withSheet(rows)).target.matrix, SAMPLE);
});

it('reads a Matrix Market vector, and adds up repeated entries', () => {
  const text = '%%MatrixMarket vector coordinate real general\r\n% note\r\n2 3\r\n2 0.5\r\n1 0.6\r\n2 0.3\r\n';
  expectSame(read(file(text)).target.matrix, fromRows([[0.6], [0.8]]));
});

const market = (text) => file(`%%MatrixMarket matrix ${text}`);
const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

it.each([
  [market('array real upper\n2 2\n1\n0\n1'), /"upper" is not understood/],
  [market('array real general\n2 2\n1\n0\n0'), /ends before entry 4 of 4/],
  [market('array real symmetric\n2 2\n1\n0\n0\n1'), /line 6 stands after the 3 entries/],
  [market('coordinate real general\n2 2 1\n3 1 1'), /row 2 and column 0/],
  [market('coordinate real general\n99999 99999 1\n1 1 1'), /limit is 128 × 128/],
  [bytesOf('matlab.mat').subarray(0, 200), /MAT-file, is damaged/],
  [file('MATLAB 7.3 MAT-file'), /-v7/],
  [flipped(bytesOf('scipy-csr.npz'), 100), /zip archive, is damaged/],
  [zip({ 'a.csv': '1', 'b.csv': '1' }), /"a\.csv", "b\.csv"/],
  [zip({ 'inner.zip': bytesOf('numpy.npz') }), /inside another/],
  [zip({ mimetype: '', 'META-INF/manifest.xml': '' }), /OpenDocument/],
  [zip({ 'u.npy': npy('|O', [2, 2], Buffer.alloc(32)) }), /not numbers/],
  [
    withSheet('<row r="3"><c r="A3"><v>1</v></c></row><row r="4"><c r="A4" t="e"><v>#REF!</v></c></row>'),
    /line 4.*#REF!/,
  ],
  [withSheet(''), /no sheet of numbers/],
  [file('# name: A\n# type: matrix\n 1 0\n\n# name: B\n# type: matrix\n 0 1\n'), /"A", "B"/],
  [file('# name: P\n# type: permutation matrix\n# size: 2\n2\n1\n'), /"permutation matrix"/],
])('a faulty file is refused with its cause (%#)', (bytes, message) => expect(refusal(bytes).message).toMatch(message));

describe('in a process with a heap of 48 MiB', () => {
  const PROGRAM = `
    import { readFileSync } from 'node:fs';
    import { readTarget } from './dist/src/readers/target.js';
    const before = process.resourceUsage().maxRSS;
    const refusals = JSON.parse(readFileSync(0, 'utf8')).map((text) => {
      try {
        return readTarget(Buffer.from(text, 'base64'), { radix: 2, normalize: false });
      } catch (error) {
        return error.code;
      }
    });
    console.log(JSON.stringify({ refusals, grownKiB: process.resourceUsage().maxRSS - before }));`;

  it('archives that unpack to far more are refused', async () => {
    const blank = Buffer.alloc(256 * MIB);
    const bomb = zip({ 'u.npy': blank });
    // Both headers of the member understate its size.
    const liar = Buffer.from(bomb);
    for (const at of [22, liar.lastIndexOf('PK\x01\x02') + 24]) liar.writeUInt32LE(1000, at);
    const mat = (...variables) => {
      const elements = variables.flatMap((packed) => [words(15, packed.length), packed]);
      return Buffer.concat([bytesOf('matlab.mat').subarray(0, 128), ...elements]);
    };
    const padded = deflateSync(Buffer.concat([bytesOf('scipy-state.mat').subarray(128), blank.subarray(0, 3 * MIB)]));
    const long = `<sst><si><t>${'1'.repeat(MIB)}</t></si></sst>`;
    const repeats = `<w><row>${'<c t="s"><v>0</v></c>'.repeat(9000)}</row></w>`;
    const cases = [
      [bomb, 'body_too_large'],
      [liar, 'unreadable_file'],
      [zip({ 'a.npy': blank.subarray(0, 5 * MIB), 'b.npy': blank.subarray(0, 5 * MIB) }), 'body_too_large'],
      [zip({ [`${'a/'.repeat(30_000)}u.npy`]: '' }), 'unreadable_file'],
      [mat(deflateSync(blank, { level: 1 })), 'body_too_large'],
      [mat(...Array(100).fill(padded)), 'body_too_large'],
      [withSheet(' '.repeat(9 * MIB)), 'body_too_large'],
      [withSheet('<a>'.repeat(2 * MIB)), 'unreadable_file'],
      [withSheet(`<row>${'<c><v>1</v></c>'.repeat(400_000)}</row>`), 'target_too_large'],
      [
        zip({ ...unzip(bytesOf('xlsxwriter-kets.xlsx')), 'xl/sharedStrings.xml': long, [SHEET]: repeats }),
        'body_too_large',
      ],
    ];
    const input = JSON.stringify(cases.map(([bytes]) => bytes.toString('base64')));
    const flags = ['--max-old-space-size=48', '--input-type=module', '--eval', PROGRAM];
    const { status, stdout, stderr } = await start(process.execPath, flags, { input }).ended;
    expect(status, stderr).toBe(0);
    const { refusals, grownKiB } = JSON.parse(stdout);
    expect(refusals).toEqual(cases.map(([, code]) => code));
    // Buffers lie outside the heap, so its cap alone would not notice them.
    expect(grownKiB).toBeLessThan(200 * 1024);
  });
});

it('loads the libraries for archives only when it meets one', async () => {
  const program = `
    import { createRequire } from 'node:module';
    import { readFileSync } from 'node:fs';
    import { readTarget } from './dist/src/readers/target.js';
    for (const input of ['[0 1; 1 0]', readFileSync(0)]) {
      readTarget(input, { radix: 2, normalize: false });
      console.log(/adm-zip|saxes/.test(Object.keys(createRequire(import.meta.url).cache).join()));
    }`;
  const run = start(process.execPath, ['--input-type=module', '--eval', program], { input: bytesOf('numpy.npz') });
  expect((await run.ended).stdout).toBe('false\ntrue\n');
});
