const MATRIX_OPENER = /\\begin ?\{(?:[pbB]?(?:small)?matrix\*?|array)\}(?:\[[lcr]\]|\{[lcr| ]{0,400}\})?/g;

/** Applied in order. None adds or removes a line end, so line numbers hold. */
const REWRITES: [RegExp, string][] = [
  [/\\\\(?:\[[\d. ]{1,10}(?:pt|em|ex|mm|cm)\])?|\\cr\b/g, ';'],
  [/\\(?:documentclass|usepackage|label|tag|[hv]?phantom)(?:\[[^\]\n]{0,80}\])?\{[^}\n]{0,80}\}/g, ''],
  [/\\(?:begin|end)\{(?:document|equation|align|gather|displaymath)\*?\}|\\[[\]()]|\$/g, ''],
  [/\\(?:[,;:! ]|q?quad\b|hline\b|displaystyle\b|nonumber\b|[bB]igg?[lr]?\b|(?:left|right)\.)|~/g, ' '],
  [/(?:\\left ?)?\[|\\left ?\(/g, '('],
  [/\\right ?[\])]|\]/g, ')'],
  [/\\begin ?\{(?:[pbB]?(?:small)?matrix\*?|array)\}(?:\([lcr]\)|\{(?:[lcr| ]|\*\{\d+\}){0,400}\})?/g, '['],
  [/\\end ?\{(?:[pbB]?(?:small)?matrix\*?|array)\}/g, ']'],
  [/\\(?:math(?:rm|it|bf)|text|operatorname) ?\{ ?(\w{1,8}) ?\}/g, '\\$1 '],
  [/\\([ij])math\b/g, '\\$1'],
  // An optional argument makes it another root, which must not pass for a square root times a number.
  [/\\sqrt ?\(/g, '\\root('],
  [/\\sqrt ?(\d)/g, '\\sqrt{$1}'],
  [/\\(?:[dtcs]|nice)?frac ?(\d)/g, '\\frac{$1}'],
  [/\\(?:[dtcs]|nice)?frac ?(\{[^{}]{0,80}\}) ?(\d)/g, '\\frac$1{$2}'],
  [/\\(?:[dtcs]|nice)frac/g, '\\frac'],
  [/\\(?:cdot|times)(?![a-z])/g, '*'],
  [/([A-Za-z])\\/g, '$1 '],
  [/\\(?=[A-Za-z])/g, ''],
  [/\{,\}/g, '.'],
  // A bare comma inside a cell must not pass for the end of the cell.
  [/(\d),(?=\d)/g, '$1.'],
  [/&(?= ?=)/g, ''],
  [/(= ?)&/g, '$1'],
  [/&/g, ','],
  [/\{/g, '('],
  [/\}/g, ')'],
];

export function isLatex(text: string): boolean {
  return text.search(MATRIX_OPENER) >= 0;
}

/** A LaTeX matrix in the notation of the expression parser: `[a, b; c, d]`, with `frac(a)(b)` for fractions. */
export function rewriteLatex(text: string): string {
  return REWRITES.reduce((rewritten, [pattern, replacement]) => rewritten.replace(pattern, replacement), text);
}
