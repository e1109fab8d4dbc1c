/** What a column holds. `label` is a basis state or a row's number, and `column` a column's, in a list of entries. */
export type Role = 'label' | 'column' | 'amplitude' | 're' | 'im' | 'magnitude' | 'phase' | 'probability';

export interface ColumnName {
  text: string;
  /** None when the name is not understood. */
  role?: Role;
  /** What else the name says, such as the `0` of `re0`. */
  key: string;
  /** A letter such as `p` or `phi`, which could as well name a column of a matrix. */
  isSymbol?: boolean;
  /** Radians in the unit that a phase states. */
  unit?: number;
}

const PARTS: [Role, RegExp][] = [
  ['re', /^(?:re|real|reals|realteil|r[ée]el(?:le)?|reale)$/],
  ['im', /^(?:im|imags?|img|imagin\p{L}+|immaginaria)$/u],
  ['magnitude', /^(?:magnitudes?|mag|abs|absolute|modulus|mod|norm|radius|betrag)$/],
  ['phase', /^(?:phases?|angles?|arg|argument|winkel)$/],
  ['probability', /^(?:probabilit\p{L}+|probs?|pr|populations?|counts?|shots|frequency|intensity)$/u],
];
const AMPLITUDE =
  /^(?:amplitudes?|amps?|ampl|values?|val|coefficients?|coeffs?|coefs?|entry|statevector|wavefunction)$/;
const LABEL =
  /^(?:index|idx|states?|basis|kets?|labels?|bitstrings?|bits?|string|binary|decimal|outcome|row|out|output|to)$/;
const COLUMN = /^(?:col|column|in|input|from|j)$/;
const FILLER = /^(?:part|partie|parte|of|in|the|units?|complex|computational)$/;
const SYMBOLS: [Role, RegExp][] = [
  ['magnitude', /^(?:r|rho|ρ)$/],
  ['phase', /^(?:theta|phi|θ|φ)$/],
  ['probability', /^p$/],
  ['amplitude', /^(?:psi|ψ)$/],
];
const UNITS: [RegExp, number][] = [
  [/^(?:rad|rads|radians?)$/, 1],
  [/^(?:deg|degs|degrees?|°)$/, Math.PI / 180],
  [/^(?:pi|π)$/, Math.PI],
  [/^(?:turns?|cycles?)$/, 2 * Math.PI],
];
const SQUARED = /(?<=[|)]) ?(?:\^|\*\*)? ?2$|(?:\^|\*\*)2$|(?<=abs)2$|[ _](?:squared?|sq)$/;

export function readColumnName(text: string): ColumnName {
  const name = text
    .slice(0, 80)
    .replace('²', '^2')
    .normalize('NFKC')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase();
  if (/^(?:|#|unnamed: ?0|[ikn])$/.test(name)) return { text, role: 'label', key: '', isSymbol: name.length === 1 };
  if (COLUMN.test(name)) return { text, role: 'column', key: '' };
  const spelled = name
    .replace(/probability[ _](?=amp)|(?<=state)[ _](?=vector)/, '')
    .replace(SQUARED, ' probability')
    .replace(/^\|([^|]+)\|/, 'abs $1');
  const all: string[] = spelled.match(/^-|°|\p{L}+|\d+/gu) ?? [];
  const unit = UNITS.find(([pattern]) => all.some((word) => pattern.test(word)));
  const has = ([, pattern]: [Role, RegExp]): boolean => all.some((word) => pattern.test(word));
  const parts = PARTS.filter(has).filter(([role]) => role !== 'magnitude' || !SQUARED.test(name));
  const symbol = parts.length === 0 ? SYMBOLS.find(([, pattern]) => pattern.test(all[0] ?? '')) : undefined;
  const general: [Role, RegExp][] = [
    ['amplitude', AMPLITUDE],
    ['label', LABEL],
  ];
  const [role] = parts[0] ?? symbol ?? general.find(has) ?? [];
  const spent = [...[...PARTS, ...general, symbol ?? SYMBOLS[3]].map(([, pattern]) => pattern), FILLER, /^percent$/];
  if (role === 'phase' && unit) spent.push(unit[0]);
  const key = all.filter((word) => !spent.some((pattern) => pattern.test(word))).join(' ');
  if (parts.length > 1 || (role === 'label' && key !== '')) return { text, key };
  return { text, role, key, isSymbol: symbol !== undefined, unit: unit?.[1] };
}

export function holdsValues({ role }: ColumnName): boolean {
  return role !== undefined && role !== 'label' && role !== 'column';
}

/** Whether names say what every column holds. Symbols alone do so only as a magnitude and a phase. */
export function areUnderstood(names: readonly ColumnName[]): boolean {
  const values = names.filter(holdsValues);
  const isPolar = ['magnitude', 'phase'].every((wanted) => values.some(({ role }) => role === wanted));
  // Above one column, more words than its name are a title.
  const isTitle = names.length === 1 && names[0].key !== '';
  return !isTitle && names.every(({ role }) => role) && (isPolar || values.some(({ isSymbol }) => !isSymbol));
}

export function areColumnNames(cells: readonly string[]): boolean {
  return areUnderstood(cells.map(readColumnName));
}
