export interface Complex {
  re: number;
  im: number;
}

export type Value = Complex | Value[];

export function real(re: number): Complex {
  return { re, im: 0 };
}

export const IMAGINARY_UNIT: Complex = { re: 0, im: 1 };

export function sum(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function negative(a: Complex): Complex {
  return { re: 0 - a.re, im: 0 - a.im };
}

export function product(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function quotient(a: Complex, b: Complex): Complex {
  if (b.im === 0) return { re: a.re / b.re, im: a.im / b.re };
  return quotient(product(a, { re: b.re, im: -b.im }), real(b.re ** 2 + b.im ** 2));
}

function exp({ re, im }: Complex): Complex {
  return { re: Math.exp(re) * Math.cos(im), im: Math.exp(re) * Math.sin(im) };
}

/** The principal value. Adding 0 turns −0 into 0, so that −1 has the angle π however it was computed. */
function log({ re, im }: Complex): Complex {
  return { re: Math.log(Math.hypot(re, im)), im: Math.atan2(im + 0, re) };
}

export function power(base: Complex, exponent: Complex): Complex {
  const isReal = base.im === 0 && exponent.im === 0 && (base.re >= 0 || Number.isInteger(exponent.re));
  return isReal ? real(base.re ** exponent.re) : exp(product(exponent, log(base)));
}

export function squareRoot(a: Complex): Complex {
  if (a.im !== 0) return power(a, real(0.5));
  return a.re >= 0 ? real(Math.sqrt(a.re)) : { re: 0, im: Math.sqrt(-a.re) };
}

function sin({ re, im }: Complex): Complex {
  return { re: Math.sin(re) * Math.cosh(im), im: Math.cos(re) * Math.sinh(im) };
}

function cos({ re, im }: Complex): Complex {
  return { re: Math.cos(re) * Math.cosh(im), im: -Math.sin(re) * Math.sinh(im) };
}

/** Functions of one number, by lower-case name. */
export const FUNCTIONS: ReadonlyMap<string, (a: Complex) => Complex> = new Map(
  Object.entries<(a: Complex) => Complex>({
    sqrt: squareRoot,
    exp,
    ln: log,
    log,
    sin,
    cos,
    tan: (a) => quotient(sin(a), cos(a)),
    cis: (a) => exp(product(IMAGINARY_UNIT, a)),
  }),
);

/** Functions of two numbers, by lower-case name. */
export const PAIR_FUNCTIONS: ReadonlyMap<string, (a: Complex, b: Complex) => Complex> = new Map(
  Object.entries<(a: Complex, b: Complex) => Complex>({
    complex: (a, b) => sum(a, product(IMAGINARY_UNIT, b)),
    rational: quotient,
    fraction: quotient,
    pow: power,
    power,
  }),
);

function spellings(names: string, value: Complex): [string, Complex][] {
  return names.split(' ').map((name) => [name, value]);
}

export const CONSTANTS: ReadonlyMap<string, Complex> = new Map([
  ...spellings('i I j J im ⅈ ⅉ \\[ImaginaryI] \\[ImaginaryJ]', IMAGINARY_UNIT),
  ...spellings('pi Pi PI π \\[Pi]', real(Math.PI)),
  ...spellings('e E ⅇ ℯ \\[ExponentialE]', real(Math.E)),
  ...spellings('ipi', { re: 0, im: Math.PI }),
  ...spellings('½', real(1 / 2)),
  ...spellings('¼', real(1 / 4)),
  ...spellings('¾', real(3 / 4)),
]);
