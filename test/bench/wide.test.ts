import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { commandLine } from '../../bench/flags.js';
import { count } from '../../bench/formulas.js';
import { renderReport } from '../../bench/report/markdown.js';
import { loadWideCircuits } from '../../bench/wide/catalogue.js';
import { smallest, wideBqskit, widePeers } from '../../bench/wide/comparison.js';
import { wideDefaults } from '../../bench/wide/defaults.js';
import {
  adder,
  cnotsOf,
  type Formula,
  fieldMultiplier,
  heavyHex,
  MIXED,
  NEARBY,
  nearbyGates,
  toffoliLadder,
} from '../../bench/wide/formulas.js';
import { secondsToMark, wideNam } from '../../bench/wide/marks.js';
import { wideLimit, wideScale } from '../../bench/wide/scale.js';
import { seededRandom } from '../../src/base/random.js';

describe('formulas', () => {
  /** On a basis state, with qubit k as bit k. */
  const apply = ({ gates }: Formula, state: number) =>
    gates.reduce(
      (bits, { qubits }) => bits ^ (+qubits.slice(0, -1).every((q) => (bits >> q) & 1) << qubits.at(-1)),
      state,
    );

  test('the adder adds', () => {
    const pack = (a: number, b: number) =>
      count(4).reduce((bits, i) => bits | (((b >> i) & 1) << (2 * i + 1)) | (((a >> i) & 1) << (2 * i + 2)), 0);
    for (const a of count(8)) for (const b of count(8)) expect(apply(adder(3), pack(a, b))).toBe(pack(a, a + b));
  });

  test('the ladder flips its target only when every control is set', () => {
    expect(count(16).map((state) => apply(toffoliLadder(4), state))).toEqual([...count(15), 15 + 64]);
  });

  test('the multiplier gives the powers of x in GF(16), and their products', () => {
    const powers = [1, 2, 4, 8, 3, 6, 12, 11, 5, 10, 7, 14, 15, 13, 9];
    for (const [i, a] of powers.entries()) {
      for (const [j, b] of powers.entries())
        expect(apply(fieldMultiplier(4), a + 16 * b) >> 8).toBe(powers[(i + j) % 15]);
    }
  });

  test('nearby gates have different qubits in one window, and reach both ends', () => {
    const circuit = nearbyGates(seededRandom(1), 12, 400, MIXED);
    expect(cnotsOf(circuit)).toBe(580);
    expect(circuit.gates.filter(({ qubits }) => new Set(qubits).size < qubits.length)).toEqual([]);
    expect(Math.max(...circuit.gates.map(({ qubits }) => Math.max(...qubits) - Math.min(...qubits)))).toBe(NEARBY - 1);
    expect(new Set(circuit.gates.flatMap(({ qubits }) => qubits))).toEqual(new Set(count(12)));
  });

  test('the heavy-hex map has 129 qubits of degree at most 3, and 18 cells', () => {
    const edges = heavyHex(7, 15);
    const degrees = count(129).map((q) => edges.filter((edge) => edge.includes(q)).length);
    expect([Math.min(...degrees), Math.max(...degrees), Math.max(...edges.flat())]).toEqual([1, 3, 128]);
    expect(edges.length - 129 + 1).toBe(18);
  });

  test('a seed renumbers every generated circuit', () => {
    const [first, again, second] = [1, 1, 2].map((seed) => loadWideCircuits(seed).map(({ qasm }) => qasm));
    expect(again).toEqual(first);
    expect(second.filter((qasm) => first.includes(qasm))).toEqual([]);
  });
});

describe('a folder', () => {
  const marks = '\ufeffcircuit\tsuite\tqubits\tinput\tpublished\tmark\r\nsome/a\tnam\t9\t42\t\t24\r\n';
  const load = (files: Record<string, string>) => {
    const folder = mkdtempSync(join(tmpdir(), 'gatewright-bench-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, 'some'));
    const all = { 'some/a.qasm': 'text', 'marks.tsv': marks, 'routed.tsv': 'circuit\tmark\nsome/a\t30', ...files };
    for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
    return loadWideCircuits(1, folder);
  };

  test('gives circuits with their marks, routed ones too, and BQSKit the smallest', () => {
    const circuits = load({ 'map.json': '[[0,1]]' });
    expect(circuits.slice(0, 2)).toMatchObject([
      { key: 'a', suite: 'nam', qasm: 'text', mark: 24, published: undefined },
      { key: 'a routed', mark: 30, edges: [[0, 1]] },
    ]);
    expect(smallest(circuits).map(({ key }) => key)).toEqual(['a', 'ladder19', 'qaoa14', 'adder18', 'qft12']);
  });

  test.each([
    [{}, /one \*\.json coupling map/],
    [{ 'map.json': '[[0]]' }, /map\.json: give pairs/],
    [{ 'marks.tsv': marks.replace('some/a', 'b') }, /marks\.tsv, line 2: circuit is "b"/],
    [{ 'map.json': '[]', 'routed.tsv': 'circuit\tmark\nb\t1' }, /routed\.tsv, line 2: circuit is "b"/],
    [{ 'map.json': '[]', 'marks.tsv': `${marks}some/a\tnam\t9\t42\t\t20` }, /Two circuits are called "a"/],
  ])('with %j is refused', (files, message) => expect(() => load(files)).toThrow(message));

  test('is not named on the page', () => {
    expect(commandLine(['--circuits', '/a', '--circuits=/a'])).toBe('npm run bench -- --circuits DIR --circuits DIR');
  });
});

describe('verdicts', () => {
  const run = (cnots: number, seconds: number, more = {}) => ({ cnots, seconds, ...more });
  const met = (section, ...rows: object[]) => section.present(rows).goals.map((goal) => goal.met);
  const improvements = [
    { weight: 3, distance: 0.1, seconds: 1 },
    { weight: 13, distance: 0, seconds: 2 },
    { weight: 12, distance: 0, seconds: 3 },
  ];
  const mark = (key: string, cnots: number, more = {}) => ({
    ...{ key, name: key, routed: false, input: 18, published: 11, mark: 12, allowed: 60, planned: 2 },
    run: run(cnots, 60.2, { improvements, ...more }),
  });

  test('a mark is timed to the first right circuit that is as short, unless the result fails its check', () => {
    const rows = [mark('a', 10), mark('a', 13), mark('a', 10, { fault: 'wrong' })];
    expect(rows.map(secondsToMark)).toEqual([3, Infinity, Infinity]);
  });

  test('the total must be below the published one, with every circuit there and right', () => {
    expect(met(wideNam, mark('a', 10), mark('b', 11))).toEqual([true, true]);
    expect(met(wideNam, mark('a', 10), mark('b', 12))).toEqual([true, false]);
    expect(met(wideNam, mark('a', 1), mark('b', 1, { fault: 'wrong' }))).toEqual([false, false]);
    expect(met(wideNam, mark('a', 1))).toEqual([false, false]);
    expect(met(wideNam, mark('a', 1), mark('mod5_4', 11))).toEqual([true, true, false]);
  });

  test('a job that the clock ends did not stop by itself', () => {
    const job = (cnots: number, stop: string) => ({ key: 'multiplier_n15', run: run(cnots, 10, { stop }) });
    expect(met(wideDefaults, job(120, 'stalled'), { key: 'first answer', run: run(1, 0.9) })).toEqual([
      true,
      true,
      true,
    ]);
    expect(met(wideDefaults, job(121, 'stalled'), { key: 'first answer', run: run(1, 2) })).toEqual([
      true,
      false,
      false,
    ]);
    expect(met(wideDefaults, job(100, 'timeout'))).toEqual([false, false]);
  });

  test("BQSKit's count must be reached, and soon enough, wherever it has one", () => {
    const race = (ours) => ({ key: 'a', theirs: run(40, 20), ours });
    expect(met(wideBqskit, race(run(40, 0.1)), { key: 'b', theirs: { seconds: 60, fault: 'limit' } })).toEqual([true]);
    expect([run(40, 0.3), run(41, 0.1)].flatMap((ours) => met(wideBqskit, race(ours)))).toEqual([false, false]);
  });

  test('growth counts only if both runs arrive', () => {
    const row = (toffolis: number, each: number, seconds: number, peak: number) => ({
      ...{ key: `${toffolis}`, toffolis, megabytes: [100, peak] },
      run: run(each * toffolis, seconds),
    });
    expect(met(wideScale, row(100, 5.5, 16, 400), row(10, 5.5, 1, 200))).toEqual([false, true]);
    expect(met(wideScale, row(10, 5.6, 9, 200), row(100, 5.5, 9, 400))).toEqual([false, false]);
  });

  test('at the limit the slowest call decides, and past it only a quick 422 will do', () => {
    const load = { key: 'a', gates: 1, run: run(1, 1), megabytes: 1600, jobs: [1, 2], statuses: [0.1, 0.1, 0.6] };
    const refusals = [422, 413].map((status) => ({ key: 'b', status, seconds: 0.2 }));
    expect(met(wideLimit, load, ...refusals)).toEqual([false, true, false, true, false]);
  });

  test("the page sets the peers' counts beside ours, under the caveat on published ones", () => {
    const theirs = (key: string) => ({ key, name: key, routed: false, qiskit: run(18, 1), pytket: run(17, 1) });
    const page = renderReport(
      [
        { section: wideNam, sittings: [], rows: [mark('a', 10)] },
        { section: widePeers, sittings: [], rows: [theirs('b'), theirs('a')] },
      ],
      {},
    );
    expect(page).toMatch(/not run here.*discrete gateset.*\n\n\| Circuit \| Input/);
    expect(page).toContain('| a | 18 | 11 | 12 | 3 s | 10 | 18 | 17 |\n| b | – | – | – | – | – | 18 | 17 |');
  });
});
