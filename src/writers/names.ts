const MAX_IDENTIFIER_LENGTH = 64;

/** Line breaks, control codes, overrides of writing direction, and what neither UTF-8 nor XML can hold. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu;

/** A caller's text on one line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, ' ');
}

/** A caller's text as a string literal of Python, which is also safe in any line comment. */
export function quoted(text: string): string {
  return JSON.stringify(printable(text));
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** Hands out the identifiers of one file: all different, none reserved, and each as close to its wish as may be. */
export class Names {
  private readonly taken: Set<string>;
  private readonly suffixes = new Map<string, number>();
  private readonly start: RegExp;

  /** `start` says what an identifier may begin with. */
  constructor(reserved: readonly string[], start: RegExp = /^[A-Za-z]/) {
    this.taken = new Set(reserved);
    this.start = start;
  }

  claim(wish: string): string {
    const plain = wish.replace(/\W+/g, '_').slice(0, MAX_IDENTIFIER_LENGTH);
    const stem = [plain, plain.toLowerCase()].find((name) => this.start.test(name)) ?? `x_${plain}`;
    let suffix = this.suffixes.get(stem) ?? 0;
    let name = stem;
    while (this.taken.has(name)) name = `${stem}_${++suffix}`;
    this.suffixes.set(stem, suffix);
    this.taken.add(name);
    return name;
  }

  /** Wishes that can be granted as they are come first, so that a changed name never displaces one. */
  claimAll(wishes: readonly string[]): string[] {
    const fits = (wish: string): boolean => /^\w+$/.test(wish) && this.start.test(wish) && !this.taken.has(wish);
    const kept = wishes.map((wish) => fits(wish) && this.taken.add(wish));
    return wishes.map((wish, i) => (kept[i] ? wish : this.claim(wish)));
  }
}
