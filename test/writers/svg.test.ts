import { describe, expect, it } from 'vitest';
import { diagramSvg } from '../../src/writers/diagram/diagram.js';
import { progressSvg } from '../../src/writers/progress-plot.js';
import { EVERY_FENCE, fenced, measure, when } from './fenced.js';
import { AWKWARD_GATES, AWKWARD_TEXT, MEASURED_PROGRAMS, op, program, tablePrograms } from './programs.js';

interface Element {
  name: string;
  text: string;
  at(attribute: string): number;
}

/** The elements of a file, which must be well formed, draw only inside its own size, and hold nothing but shapes. */
function elements(svg: string) {
  const open: string[] = [];
  const found: Element[] = [];
  const token = /<(\/?)(svg|title|rect|text|line|circle|path)((?: [\w-]+="[^"<]*")*)(\/?)>((?:[^<>&]|&#\d+;)*)/gy;
  const rest = svg.replace(token, (_, closes, name, attributes, empty, text) => {
    if (closes && open.pop() !== name) throw new Error(`</${name}> closes nothing.`);
    if (closes) return '';
    if (!empty) open.push(name);
    const at = (key: string) => Number(new RegExp(` ${key}="([^"]*)"`).exec(attributes)?.[1] ?? 0);
    found.push({ name, at, text: text.replace(/&#(\d+);/g, (_: string, code: string) => String.fromCharCode(+code)) });
    return '';
  });
  expect([rest, open]).toEqual(['', []]);
  expect(svg).not.toMatch(/NaN|Infinity|undefined|[^\P{Cc}\n]|\p{Cs}/u);
  const [width, height] = [found[0].at('width'), found[0].at('height')];
  const outside = found.filter(({ at }) => {
    const xs = [at('x'), at('x') + at('width'), at('cx'), at('x1'), at('x2')];
    const ys = [at('y'), at('y') + at('height'), at('cy'), at('y1'), at('y2')];
    return !xs.every((x) => x >= 0 && x <= width) || !ys.every((y) => y >= 0 && y <= height);
  });
  expect(outside).toEqual([]);
  const all = (name: string) => found.filter((element) => element.name === name);
  return { width, height, all, texts: all('text').map(({ text }) => text) };
}

const chain = (count: number, qudits: number) =>
  Array.from({ length: count }, (_, i) =>
    i % 2 ? op('CZ', [i % qudits, (i + 1) % qudits]) : op('RX', [i % qudits], i),
  );

describe('a diagram', () => {
  it.each([2, 3])('draws every gate of radix %i, and no box over another', (radix) => {
    const gates = tablePrograms(radix).flatMap(([, given]) => given.gates);
    const boxes = elements(diagramSvg(program(3, gates, { radix })))
      .all('rect')
      .slice(1);
    const apart = (a: Element, b: Element) =>
      a.at('x') + a.at('width') < b.at('x') || a.at('y') + a.at('height') < b.at('y');
    expect(boxes).toHaveLength(gates.length - (radix === 2 ? 4 : 0));
    expect(boxes.filter((a) => boxes.some((b) => a !== b && !apart(a, b) && !apart(b, a)))).toEqual([]);
  });

  it("puts a CNOT's dot on its control and its ring on its target", () => {
    const { all } = elements(diagramSvg(program(3, [op('CNOT', [2, 0])])));
    const wires = all('line').map(({ at }) => at('y1'));
    const marks = all('circle').map(({ at }) => [at('r') > 5 ? 'ring' : 'dot', wires.indexOf(at('cy'))]);
    expect(Object.fromEntries(marks)).toEqual({ dot: 2, ring: 0 });
  });

  it('shows angles, registers and measured bits', () => {
    expect(elements(diagramSvg(program(1, [op('U3', [0], (-3 * Math.PI) / 4, 1e-7, 1.234)]))).texts).toContain(
      '−3π/4, 1e−7, 1.23',
    );
    const labels = elements(diagramSvg(MEASURED_PROGRAMS[0][1])).all('text');
    const height = (label: string) => labels.find(({ text }) => text === label)?.at('y') ?? Number.NaN;
    expect(Math.abs(height('flag[0]') - height('data[0]'))).toBeLessThan(2);
    expect(Math.abs(height('out[0]') - height('anc[1]'))).toBeLessThan(2);
  });

  it('has wires even without gates', () => {
    expect(elements(diagramSvg(program(2, []))).all('line')).toHaveLength(2);
  });

  it('folds a long circuit into rows, and loses no gate', () => {
    const { width, texts } = elements(diagramSvg(program(3, chain(200, 3))));
    expect(width).toBeLessThan(1100);
    expect(texts.filter((text) => text === 'q[0]').length).toBeGreaterThan(1);
    expect(texts.filter((text) => text === 'RX')).toHaveLength(100);
  });

  it('stays bounded for a huge circuit, and says what it left out', () => {
    const svg = diagramSvg(program(1024, chain(50_000, 7)));
    const { height, texts, all } = elements(svg);
    const drawn = texts.filter((text) => text === 'RX').length + all('circle').length / 2;
    expect(height).toBeLessThan(12_200);
    expect(svg.length).toBeLessThan(2 ** 20);
    expect(texts.at(-1)).toContain(`not shown: 1,017 qubits, ${(50_000 - drawn).toLocaleString('en')} later gates`);
  });

  it('draws every fence, and a condition after the measurement that it tests', () => {
    const { texts, all } = elements(diagramSvg(EVERY_FENCE));
    expect(texts).toEqual(expect.arrayContaining(['two[1]', '|0⟩', 'if two = 2', 'pulse']));
    expect(texts.at(-1)).toContain('1 two-qubit gate ·');
    expect(all('path')).toHaveLength(1 + 6);
    const labels = elements(diagramSvg(fenced([measure(0, 4), when([4, 0], [1, 0], op('SX', [3]), true)]))).all('text');
    const x = (label: string) => labels.find(({ text }) => text === label)?.at('x') ?? Number.NaN;
    expect(x('unless one[0] = 0, three[1] = 1')).toBeGreaterThan(x('three[1]') + 50);
  });

  it('shows the wires of a device that are in use, and whose qubits they hold', () => {
    const wire = (qubit: number) => 10 * qubit + 5;
    const layout = Array.from({ length: 12 }, (_, qubit) => wire(qubit));
    const everywhere = op(
      'BARRIER',
      Array.from({ length: 133 }, (_, i) => i),
    );
    const gates = [everywhere, ...chain(24, 12).map((gate) => ({ ...gate, qudits: gate.qudits.map(wire) }))];
    const routed = program(133, gates, { layout: 'free', initial_layout: layout, final_layout: layout.toReversed() });
    const { texts } = elements(diagramSvg(routed));
    expect(texts.filter((text) => text.includes('q['))).toEqual(layout.map((at, qubit) => `#${qubit} → q[${at}]`));
    expect(texts.slice(0, 2)).toEqual(['#0 → q[5]', '#11']);
    expect(texts.at(-1)).toMatch(/not shown: 121 qubits$/);
  });

  it('draws all that happens on its 32 wires when more are in use', () => {
    const { texts } = elements(diagramSvg(program(100, [...chain(100, 100), op('CNOT', [70, 3])])));
    expect(texts.filter((text) => text === 'RX')).toHaveLength(16);
    expect(texts).toEqual(expect.arrayContaining(['q[31], q[32]', 'q[70], q[3]']));
    expect(texts.at(-1)).toMatch(/not shown: 68 qubits, 67 gates$/);
  });

  it("keeps callers' text as text", () => {
    expect(elements(diagramSvg(AWKWARD_GATES, AWKWARD_TEXT)).texts[0]).toContain('<b>&amp;');
    expect(elements(diagramSvg(program(1, []), '😀'.repeat(5000))).texts[0]).toBe(`${'😀'.repeat(79)}…`);
  });
});

describe('a progress plot', () => {
  it('puts each point where its axes say', () => {
    const improvements = [
      { weight: 4, distance: 0.3, seconds: 0.002 },
      { weight: 20, distance: 1e-12, seconds: 0.1 },
      { weight: 10, distance: 0, seconds: 1 },
    ];
    const { all, texts } = elements(progressSvg(improvements, 9));
    const tick = (label: string) => all('text').findLast(({ text }) => text === label) as Element;
    const points = all('circle');
    const decade = tick('0.1').at('x') - tick('0.01').at('x');
    expect(points[0].at('cx')).toBeCloseTo(tick('0.001').at('x') + decade * Math.log10(2), 1);
    expect(points[1].at('cx')).toBeCloseTo(tick('0.1').at('x'), 1);
    expect(Math.abs(points[1].at('cy') - tick('20').at('y'))).toBeLessThan(4);
    expect(Math.abs(points[4].at('cy') - tick('10⁻¹²').at('y'))).toBeLessThan(4);
    expect(texts).toContain('< 10⁻¹⁶');
  });

  it.each([
    ['one instant', [{ weight: 0, distance: 0, seconds: 0 }], 0],
    ['a large error', [{ weight: 0.25, distance: 3e7, seconds: 5 }], 86_400],
    ['a negative error', [{ weight: 1, distance: -1, seconds: 0 }], 1],
    [
      'many points',
      Array.from({ length: 20_000 }, (_, i) => ({ weight: 20_000 - i, distance: 1e-13, seconds: i })),
      2e4,
    ],
  ])('draws %s', (_, improvements, seconds) => {
    const svg = progressSvg(improvements, seconds, AWKWARD_TEXT);
    expect(elements(svg).all('circle')).toHaveLength(2);
    expect(svg.length).toBeLessThan(50_000);
  });

  const options = { threshold: 1e-8, eval_func: { name: 'matrix_distance_squared' }, objective: null };
  const long = [
    { weight: 412_345, distance: 1e-12, seconds: 0.01 },
    { weight: 133_745, distance: 2e-12, seconds: 1 },
  ];

  it('marks the threshold, and where and why the run ended', () => {
    const { all, texts } = elements(progressSvg(long, 10, 'seconds', { stop_reason: 'timeout', distance: 0, options }));
    const tick = (label: string) => all('text').findLast(({ text }) => text === label) as Element;
    const dashed = all('line').filter(
      (line) => line.at('y1') !== line.at('y2') && line.at('x1') === tick('10').at('x'),
    );
    expect(tick('Timed out at 10 s').at('x')).toBe(tick('10').at('x'));
    // A grid line and the end, in each panel.
    expect(dashed).toHaveLength(4);
    expect(all('line').filter((line) => Math.abs(line.at('y1') - tick('10⁻⁸').at('y')) < 4)).toHaveLength(2);
    expect(texts).toEqual(expect.arrayContaining(['Threshold 10⁻⁸', '133,745', '500,000', '< 10⁻¹⁶']));
  });

  it("keeps a result's δ off a plot of another eval_func", () => {
    const rooted = { ...options, eval_func: { name: 'matrix_distance' } };
    const { texts } = elements(progressSvg(long, 10, undefined, { stop_reason: null, distance: 0, options: rooted }));
    expect(texts).toEqual(expect.arrayContaining(['2.0 × 10⁻¹²', 'Best so far at 10 s']));
  });

  it('says so when there is no circuit yet', () => {
    expect(elements(progressSvg([], 0)).texts).toContain('No circuit yet');
  });
});
