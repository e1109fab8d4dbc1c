import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { fromRows, toRows } from '../../src/linalg/matrix.js';
import { randomUnitary } from '../../src/linalg/random-unitary.js';
import { readMatrixValue } from '../../src/readers/entries.js';
import { expectSame, file, read, refusal, SAMPLE } from './support.js';

const { SQRT1_2 } = Math;

describe('an entry', () => {
  it.each([
    ['i', 0, 1],
    ['-i', 0, -1],
    ['-0.-1.j', 0, -1],
    ['1/√2', SQRT1_2, 0],
    ['-i/sqrt(2)', 0, -SQRT1_2],
    ['√2/2', SQRT1_2, 0],
    ['(1+i)/2', 0.5, 0.5],
    ['exp(i*pi/4)', SQRT1_2, SQRT1_2],
    ['e^(iπ/4)', SQRT1_2, SQRT1_2],
    ['np.exp(-2j*np.pi/8)', SQRT1_2, -SQRT1_2],
    ['(-1)^(1/4)', SQRT1_2, SQRT1_2],
    ['-(-1)^(3/4)', SQRT1_2, -SQRT1_2],
    ['2**-0.5', SQRT1_2, 0],
    ['-2^2', -4, 0],
    ['1/2 I', 0, 0.5],
    ['1.5*^-12', 1.5e-12, 0],
    ['0.25`15.95*^1', 2.5, 0],
    ['1.0D-3', 0.001, 0],
    ['0.6f0+0.8f0im', 0.6, 0.8],
    ['3//5 - 4//5*im', 0.6, -0.8],
    ['0.6+j0.8', 0.6, 0.8],
    ['Complex[0, Rational[1, 2]]', 0, 0.5],
    ['Cos[Pi/3] + \\[ImaginaryI] Sin[Pi/6]', 0.5, 0.5],
    ['(0.6, -0.8)', 0.6, -0.8],
    ['−０.５', -0.5, 0],
  ])('%s', (text, re, im) => expectSame(readMatrixValue([[text]], 'a'), fromRows([[[re, im]]]), 1e-15));
});

describe('one matrix as people write it', () => {
  it.each([
    '[0.6 0.8i; 0.48 + 0.64i 0.48 - 0.36i]',
    '[0.6 +0.8i\n 0.48+0.64i 0.48-0.36i]',
    '[0.6, 0.8i % first row\n 0.48+0.64i, ...\n 0.48-0.36i]',
    '0.6 0.8i; 0.48+0.64i 0.48-0.36i',
    '0.6, 0.8i;\n0.48+0.64i, 0.48-0.36i;',
    '>> U\n\nU =\n\n   1.0e-01 *\n\n   6.0000 + 0.0000i   0.0000 + 8.0000i\n   4.8000 + 6.4000i   4.8000 - 3.6000i',
    'U =\n Column 1:\n\n 0.6 +      0i\n 0.48 + 0.64i\n\n Column 2:\n\n 0 + 0.8i\n 0.48 - 0.36i',
    'Common scale factor is 0.1\n\n 6 8i\n 4.8+6.4i 4.8-3.6i',
    '0.1 *\n6 8i\n4.8+6.4i 4.8-3.6i',
    'ComplexF64[0.6 + 0.0im 0.0 + 0.8im; 0.48 + 0.64im 0.48 - 0.36im]',
    '[3 // 5 4im/5;\n12 // 25 + 0.64im 0.48 - 0.36im]',
    '           [,1]       [,2]\n[1,] 0.60+0.00i 0.00+0.80i\n[2,] 0.48+0.64i 0.48-0.36i',
    'Out[3]= 1/25 {{15, 20 I}, {12 +\n 16 I, 12 - 9 I}} // MatrixForm (* a gate *)',
    'import numpy as np\n\ns = 1/25  # the factor\nU = s * np.array([\n  [15, 20j],\n  [12+16j, 12-9j],\n], complex)\nprint(U)',
    's = 0.04; U = s*[15 20i; 12+16i 12-9i];',
    'np.array([[.6, 0], [.48, .48]]) + 1j * np.array([[0, .8], [.64, -.36]])',
    '1/25 *\n[[15, 20j], [12+16j, 12-9j]]',
    '>>> u\ntensor([[0.6000+0.0000j, 0.0000+0.8000j],\n [0.4800+0.6400j, 0.4800-0.3600j]], dtype=torch.complex128)',
    'Matrix([[3/5, 4*I/5], [12/25 + 16*I/25, 12/25 - 9*I/25]])',
    'np.array(((0.6, 0.8j), (0.48+0.64j, 0.48-0.36j)))',
    "[['0.6', '0.8j'], ['0.48+0.64j', '0.48-0.36j']]",
    "{'re': [[0.6, 0], [0.48, 0.48]], 'im': [[0, 0.8], [0.64, -0.36]]}",
    '[0.6+0.j  0. +0.8j]\n[0.48+0.64j 0.48-0.36j]',
    'Quantum object: dims=[[2], [2]], shape=(2, 2)\nQobj data =\n[[0.6 +0.j   0.  +0.8j ]\n [0.48+0.64j 0.48-0.36j]]',
    'Unitary: [[0.6, 0.8j], [0.48+0.64j, 0.48-0.36j]]',
    '$$U_{1} = \\dfrac15 \\left[\\begin{array}{cc} 3 & 4\\,\\mathrm{i} \\\\\n \\frac{12}{5} + \\frac{16 i}{5} & 2.4 - 1.8 i \\\\ \\end{array}\\right].$$',
    '\\[\n\\begin{bmatrix} \\sqrt{0.36} & 0.8 e^{i\\frac{\\pi}{2}} \\\\[2pt] .48+.64i & .48-.36i \\end{bmatrix}\n\\]',
    '\\frac{1}{25}\n\\begin{pmatrix}\n15 & 20i \\\\\n12+16i & 12-9i\n\\end{pmatrix}',
    '0,1\n0.6,0.8i\n0.48+0.64i,0.48-0.36i',
    '0,0.6,0.8i\n1,0.48+0.64i,0.48-0.36i',
    ',0.0,1.0\n0.0,0.6,0.8i\n1.0,0.48+0.64i,0.48-0.36i',
    'row,a,b\nfirst,0.6,0.8i\nsecond,0.48+0.64i,0.48-0.36i\nExported today',
    '    |0>  |1>\n<0|  0.6  0.8i\n<1|  0.48+0.64i  0.48-0.36i',
    '            0           1\n0  0.60+0.00j  0.00+0.80j\n1  0.48+0.64j  0.48-0.36j\n\n[2 rows x 2 columns]',
    '| a | b |\n|---|---|\n| 0.6 | 0.8i |\n| 0.48+0.64i | 0.48-0.36i |',
    'sep=;\nRun;3\n;;\n;0,6;0,8i;\n;0,48+0,64i;0,48-0,36i;',
    '"0,6","0,8i"\n"0,48+0,64i","0,48-0,36i"',
    '0,6 0,8i\n0,48+0,64i 0,48-0,36i',
    '0,6\t0,8i\n0,48 + 0,64i\t0,48 - 0,36i',
    're0,im0,re1,im1\n0.6,0,0,0.8\n0.48,0.64,0.48,-0.36',
    'My gate\n> U <- matrix(c(0.6, 0.8i,\n  0.48+0.64i, 0.48-0.36i), ncol = 2, byrow = TRUE)',
    '1/25 * matrix(c(15, 20i, 12+16i, 12-9i), 2, 2, T)',
    'structure(c(0.6+0i, 0.48+0.64i, 0+0.8i, 0.48-0.36i), dim = c(2L, \n2L))',
    'structure(c(0.6+0i, 0.48+0.64i, 0+0.8i, 0.48-0.36i), .Dim = c(2L, 2L))',
    'matrix(complex(real = c(.6, .48, 0, .48), imaginary = c(0, .64, .8, -.36)), nrow = 2)',
    'rbind(c(0.6, 0.8i), c(0.48+0.64i, 0.48-0.36i))',
    'cbind(c(0.6, 0.48+0.64i), c(0.8i, 0.48-0.36i))',
    '           0\n0 0.60+0.00i\n1 0.48+0.64i\n           1\n0 0.00+0.80i\n1 0.48-0.36i',
    'Matrix(2, 2, [3/5, 4*I/5, 12/25 + 16*I/25, 12/25 - 9*I/25])',
    "Parameter containing:\ntensor([[0.6+0.j, 0.+0.8j],\n [0.48+0.64j, 0.48-0.36j]], device='cuda:0',\n grad_fn=<torch::autograd::CopySlices>)",
    'tf.Tensor(\n[[0.6 +0.j   0.  +0.8j ]\n [0.48+0.64j 0.48-0.36j]], shape=(2, 2), dtype=complex128)',
    'Quantum object: dims = [[2], [2]], shape = (2, 2), type = oper\\begin{equation*}\\left(\\begin{array}{*{11}c}0.600 & 8.0\\times10^{ -1 }j\\\\(0.480+0.640j) & (0.480-0.360j)\\\\\\end{array}\\right)\\end{equation*}',
    '0.6 0 0 0.8\n0.48 0.48 0.64 -0.36',
    '\x1b[32m0.6\x1b[0m 0.8i\n0.48+0.64i 0.48-0.36i',
  ])('%j', (text) => expectSame(read(file(text)).target.matrix, SAMPLE));

  it("reads Julia's dots as zeros, and [1 -2i] as two entries", () => {
    const expected = readMatrixValue('[[1, 0], [0, -1]]', 'a');
    expectSame(readMatrixValue('2×2 Diagonal{Int64, Vector{Int64}}:\n 1   ⋅\n ⋅  -1', 'a'), expected);
    expectSame(readMatrixValue('[1 -2i; 3 +4j]', 'a'), readMatrixValue('[[1, -2i], [3, 4i]]', 'a'));
    expectSame(readMatrixValue('[1 - 2i]', 'a'), fromRows([[[1, -2]]]));
  });
});

describe('one state as people write it', () => {
  const state = fromRows([[0.6], [[0, -0.8]]]);

  it.each([
    '[0.6, -0.8j]',
    '[0.6 -0.8i]',
    '[0.6 -0.8j]',
    '[0.6; -0.8i]',
    '[0.6+0.j  0. -0.8j]',
    '[[0.6+0.j ]\n [0. -0.8j]]',
    '0.6\n-0.8i',
    '0.6,-0.8i',
    '0,6+0,0i\n0,0-0,8i',
    '{{0.6}, {-0.8 I}}',
    're,im\n0.6,0\n0,-0.8',
    ',0\n0,(0.6+0j)\n1,-0.8j',
    '0    0.6+0.0j\n1    0.0-0.8j\ndtype: complex128',
    '0    0.6+0.0j\n1    0.0-0.8j\nName: psi, dtype: complex128',
    '2-element Vector{ComplexF64}:\n 0.6 + 0.0im\n 0.0 - 0.8im',
    '{3/5, -((4 I)/5)}',
    '\\frac{1}{5}\\begin{pmatrix} 3 \\\\ -4 i \\end{pmatrix}',
    'Statevector([0.6+0.j , 0. -0.8j],\n            dims=(2,))',
  ])('%j', (text) => {
    expectSame(read(file(text)).target.matrix, state);
    expectSame(read({ state: text }).target.matrix, state);
  });

  it('is told from an X gate by the line under a pandas Series', () => {
    const lines = '0    1.0\n1    0.0\n';
    for (const type of ['float64', 'double[pyarrow]', 'Sparse[float64, 0.0]']) {
      expectSame(read(file(`${lines}dtype: ${type}`)).target.matrix, fromRows([[1], [0]]));
    }
    expect(read(file(lines)).target.matrix.cols).toBe(2);
  });
});

describe('a text that could be misread', () => {
  it.each([
    ['[0.5 +0.5j 0.5 -0.5j]', /numpy.*MATLAB/],
    ['[0.5 0.5\n 0.5 -0.5]', /one list of amplitudes over 2 lines, or 2 rows/],
    ['[[1/2i, 0], [0, 1]]', /may multiply or divide/],
    ['[[e^2i, 0], [0, 1]]', /where the exponent ends/],
    ['1,0;0,1', /decimal comma/],
    ['0,6\n0,8', /decimal comma/],
    ['0,6\n-0,8i', /decimal comma/],
    ['"1,0"\n"0,1"', /decimal comma/],
    ['0.6,\n0.8,', /empty column/],
    ['0,0.6\n1,0.8', /numbers of the rows/],
    ['0    0.6\n1    0.8\n2    NaN\n3    NaN\ndtype: float64', /line 3.*"NaN"/],
    ['0    NaN\n1    0.6\n2    0.8\n3    NaN\ndtype: float64', /line 1.*"NaN"/],
    ['0    0.6\n1    0.8\n2    a\n3    b\ndtype: object', /line 3.*"a"/],
    ['0,1\n1,0\n2,NaN\n3,NaN', /line 3.*"NaN"/],
    ['1,0\n0,(1)', /negative number/],
    ['[[0, 1] [-1, 0]]', /columns/],
    ['[[0;1], [-1;0]]', /columns/],
    ['[0 1;; -1 0]', /found ";;"/],
    ["[0 1; -1 0]'", /would transform/],
    ['np.array([[0, 1], [-1, 0]]).T', /"\.T" would transform/],
    ['{{0, 1}, {-1, 0}} // Transpose', /"Transpose" would transform/],
    ['{{0, 1}, {-1, 0}} // N // Transpose // MatrixForm', /"Transpose" would transform/],
    ['Transpose[{{0, 1}, {-1, 0}}]', /"Transpose" is not/],
    ['Transpose @\n{{0, 1}, {-1, 0}}', /"Transpose" is not/],
    ['\\begin{pmatrix} 0 & 1 \\\\ -1 & 0 \\end{pmatrix}^\\dagger', /"dagger"/],
    ['\\begin{pmatrix} \\sqrt[3]{1} & 0 \\\\ 0 & 1 \\end{pmatrix}', /"root"/],
    ['exp([0 1; 1 0])', /needs a number here/],
    ['[0 1; 1 0] * [1 0; 0 -1]', /needs a number here/],
    ['X = [0 1; 1 0]\nZ = [1 0; 0 -1]', /line 2.*one matrix/],
    ['i = foo(2)\n[[i, 0], [0, 1]]', /"foo"/],
    ['-\n[[0, 1], [1, 0]] x', /"x"/],
    ['0.6,O.8\n0.8,-0.6', /line 1, entry 2 is "O.8"/],
    ['0.6 0.8 oops\n0.8 -0.6', /line 1, entry 3/],
    ['0.6,0.8\nx,y', /line 2, entry 1/],
    ['cos(t),-sin(t)\n0,1', /line 1, entry 1/],
    ['[x, 0]\n[0, 1]', /"x"/],
    ['a,0\nb,1', /"a"/],
    ['#N/A,0\n0,1', /line 1, entry 1/],
    ['60%,80%\n80%,-60%', /"60%"/],
    [',1\n1,0', /line 1, entry 1.*empty/],
    ['matrix(c(0, 1, 1), nrow = 2)', /3 entries, which do not fill 2 rows/],
    ['matrix(c(0, 1, -1, 0), 2, dimnames = list(c("1", "0"), c("1", "0")))', /"dimnames" is not understood/],
    ['t(matrix(c(0, 1, -1, 0), 2))', /"t" is not/],
    ['np.array([[0, 1], [-1, 0]], byrow=TRUE)', /"byrow"/],
    ['[1] 0.5 0.5\n[4] 0.5 0.5', /line 2: "\[4\]" does not follow entry 2/],
    ['⎡0   1⎤ᵀ\n⎢     ⎥\n⎣-1  0⎦', /"ᵀ" stands beside/],
    ['⎡0   1⎤\n⎢     ⎥\n⎣-1 0⎦', /do not line up/],
    ['     0  \\\n0  1.0\n1  0.0\n\n     1\n1  1.0\n0  0.0', /line 5: this block of columns has other rows/],
    ["Quantum object: dims=[[2], [2]], type='super'\nQobj data =\n[[0 1]\n [1 0]]", /"super"/],
    ['Columns 1 through 2\n1 0\n0 1\nColumn 4\n0\n0', /line 4.*should begin with column 3/],
    ['[[1., 0],\n [0]]', /line 2: row 1 .* has 1 entry, not 2/],
    ['[[1, 0], [0, 1/0]]', /no finite number/],
    ['[[1, 0], [0, 1]', /the text ends/],
    ['4×4 Matrix{Float64}:\n 1.0 … 0.0\n ⋮ ⋱\n 0.0 … 1.0', /left out/],
    ['__import__("os").system("id")', /"__import__"/],
    ['[[constructor, 0], [0, 1]]', /"constructor"/],
    [`${'['.repeat(5000)}1`, /nested/],
    [`[${'0 '.repeat(200_000)}]`, /limit is 128 × 128/],
    ['0\n'.repeat(200_000), /limit is 128 × 128/],
    [' \n', /empty/],
  ])('is refused (%#)', (text, message) => expect(refusal(file(text)).message).toMatch(message));
});

const fixed = (x, digits = 10) => x.toFixed(digits);
const signed = (x, gap = '') => `${x < 0 ? '-' : '+'}${gap}${fixed(Math.abs(x))}`;
const complex = ([re, im], unit = 'j', gap = '') => `${fixed(re)}${gap}${signed(im, gap)}${unit}`;
const table = (rows, entry, between, end = '\n') => rows.map((row) => row.map(entry).join(between)).join(end);
const chunks = (list, size) =>
  Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));

/** As numpy pads its entries: trailing zeros become spaces. */
function numpyEntry([re, im]) {
  const pad = (text) => text.replace(/0+$/, '').padEnd(text.length);
  return `${re < 0 ? '' : ' '}${pad(fixed(re, 8))}${`${signed(im).replace(/0+$/, '')}j`.padEnd(14)}`;
}

const PRINTERS = {
  'numpy print': (rows) => `[${rows.map((row) => `[${table(chunks(row, 3), numpyEntry, ' ', '\n  ')}]`).join('\n ')}]`,
  'numpy repr': (rows) =>
    `array([${rows.map((row) => `[${table(chunks(row, 2), numpyEntry, ', ', ',\n  ')}]`).join(',\n ')}])`,
  savetxt: (rows) => table(rows, (z) => ` (${complex(z)})`, ' '),
  'MATLAB display': (rows) =>
    chunks([...rows[0].keys()], 3)
      .map((columns) => {
        const heading = columns.length > 1 ? `Columns ${columns[0] + 1} through` : 'Column';
        const part = rows.map((row) => columns.map((j) => row[j]));
        return `  ${heading} ${columns.at(-1) + 1}\n\n${table(part, (z) => complex(z, 'i', ' '), '  ')}\n`;
      })
      .join('\n'),
  'MATLAB literal': (rows) => `U = [${table(rows, (z) => complex(z, 'i'), ' ', ';\n')}];`,
  Julia: (rows) =>
    `${rows.length}×${rows[0].length} Matrix{ComplexF64}:\n${table(rows, (z) => complex(z, 'im'), '  ')}`,
  Mathematica: (rows) => `{{${table(rows, (z) => complex(z, ' I', ' '), ', ', '},\n {')}}}`,
  LaTeX: (rows) => `\\begin{pmatrix}${table(rows, (z) => complex(z, 'i'), ' & ', ' \\\\\n')}\\end{pmatrix}`,
  'C++': (rows) => table(rows, ([re, im]) => `(${re},${im})`, ' '),
  pandas: (rows) =>
    `,${[...rows[0].keys()]}\n${rows.map((row, i) => `${i},${row.map((z) => `(${complex(z)})`)}`).join('\n')}`,
  'decimal commas': (rows) => table(rows, (z) => complex(z, 'i'), ';').replaceAll('.', ','),
  JSON: (rows) => JSON.stringify(rows),
};

describe.each(Object.entries(PRINTERS))('%s', (_, print) => {
  it('round-trips random unitaries and states of qubits and qutrits', () => {
    const property = fc.property(fc.nat(), fc.constantFrom(2, 3, 4, 8, 9, 16), fc.boolean(), (seed, size, isState) => {
      const matrix = randomUnitary(seededRandom(seed), size, isState ? 1 : size);
      const { target } = read(file(print(toRows(matrix))), { radix: size % 3 === 0 ? 3 : 2 });
      expectSame(target.matrix, matrix, 1e-7);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

it('reads the largest size in every notation', () => {
  const matrix = randomUnitary(seededRandom(1), 128);
  for (const print of Object.values(PRINTERS)) expectSame(readMatrixValue(print(toRows(matrix)), 'a'), matrix, 1e-7);
});

it('reads a wrapped state as a state, even when its lines form a square', () => {
  const state = randomUnitary(seededRandom(2), 16, 1);
  expectSame(read(file(`[${table(chunks(toRows(state).flat(), 4), numpyEntry, ' ')}]`)).target.matrix, state, 1e-7);
});
