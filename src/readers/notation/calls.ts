import { type Complex, IMAGINARY_UNIT, product, real, sum, type Value } from './complex.js';

/** The arguments of a call that builds a list. */
export interface Arguments {
  values: Value[];
  keywords: Map<string, Value>;
}

type Fail = (finding: string) => Error;

/** R's keywords. Each changes the result, so a call that has no use for one is refused. */
export const SHAPE_KEYWORD = /^(?:data|nrow|ncol|byrow|dim|real|imaginary)$/;
export const LIST_BUILDER = /^(?:c|rbind|cbind|structure)$/;
export const TRUTH_VALUES: ReadonlyMap<string, Complex> = new Map([
  ...['TRUE', 'T'].map((name) => [name, real(1)] as const),
  ...['FALSE', 'F'].map((name) => [name, real(0)] as const),
]);

function isFlat(value: Value | undefined): value is Complex[] {
  return Array.isArray(value) && !value.some(Array.isArray);
}

/** The arguments in the order of `names`: those given by keyword, then the rest in turn, as R matches them. */
function match({ values, keywords }: Arguments, names: string[], fail: Fail): (Value | undefined)[] {
  const stray = [...keywords.keys()].find((keyword) => !names.includes(keyword));
  if (stray !== undefined) throw fail(`cannot be read with the argument "${stray}"`);
  const rest = [...values];
  const matched = names.map((name) => keywords.get(name) ?? rest.shift());
  if (rest.length > 0) throw fail(`cannot be read with ${values.length + keywords.size} arguments`);
  return matched;
}

function reshape(data: Value | undefined, shape: (Value | undefined)[], byRow: boolean, fail: Fail): Value {
  if (!isFlat(data) || shape.length > 2) throw fail('needs one list of entries, and at most two sizes');
  const [height, width] = shape.map((size) => (Array.isArray(size) ? NaN : size?.re));
  const rows = height ?? data.length / (width ?? 1);
  const cols = width ?? data.length / rows;
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows > 0 && cols > 0 && rows * cols === data.length)) {
    throw fail(`has ${data.length} entries, which do not fill ${height ?? 'its'} rows and ${width ?? 'its'} columns`);
  }
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (_, j) => data[byRow ? i * cols + j : j * rows + i]),
  );
}

function bind(name: string, call: Arguments, fail: Fail): Value {
  const { values } = call;
  match({ ...call, values: [] }, [], fail);
  const items = values.flat();
  if (!isFlat(items)) throw fail('cannot be read with a matrix among its arguments');
  if (name === 'c') return items;
  if (values.some((value) => !isFlat(value) || value.length * values.length !== items.length)) {
    throw fail('needs lists of one length');
  }
  const count = real(values.length);
  return reshape(items, name === 'rbind' ? [count, undefined] : [undefined, count], name === 'rbind', fail);
}

function joinParts(call: Arguments, fail: Fail): Value {
  if (call.values.length > 0) throw fail('needs both of its parts named');
  const [re = real(0), im = real(0)] = match(call, ['real', 'imaginary'], fail);
  const join = (a: Complex, b: Complex): Complex => sum(a, product(IMAGINARY_UNIT, b));
  if (!Array.isArray(re) && !Array.isArray(im)) return join(re, im);
  if (isFlat(re) && isFlat(im) && re.length === im.length) return re.map((a, i) => join(a, im[i]));
  throw fail('needs as many real parts as imaginary ones');
}

/** The value of R's calls, which fill by column, and of SymPy's `Matrix(rows, columns, entries)`, which fills by row. */
export function buildList(name: string, call: Arguments, fail: Fail): Value | undefined {
  const { values, keywords } = call;
  if (name === 'c' || name === 'rbind' || name === 'cbind') return bind(name, call, fail);
  if (/matrix$/i.test(name) && keywords.size === 0 && values.length === 3 && isFlat(values[2])) {
    return reshape(values[2], values.slice(0, 2), true, fail);
  }
  if (name === 'matrix' && values.length + keywords.size > 1) {
    const [data, rows, cols, byRow = real(0)] = match(call, ['data', 'nrow', 'ncol', 'byrow'], fail);
    if (Array.isArray(byRow)) throw fail('needs TRUE or FALSE for "byrow"');
    return reshape(data, [rows, cols], byRow.re !== 0, fail);
  }
  if (name === 'structure' || (name === 'array' && values.length + keywords.size > 1)) {
    const [data, shape] = match(call, ['data', 'dim'], fail);
    return reshape(data, [shape].flat(), false, fail);
  }
  if (name === 'complex' && keywords.size > 0) return joinParts(call, fail);
  match({ values: [], keywords }, [], fail);
  return undefined;
}
