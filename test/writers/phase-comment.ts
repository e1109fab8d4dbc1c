/** The value of `-3*pi/4` or `1.0e-7`. */
export function angleValue(text: string) {
  const fraction = /^(-?)(?:(\d+)\*)?pi(?:\/(\d+))?$/.exec(text);
  if (!fraction) return Number(text);
  return ((fraction[1] ? -Math.PI : Math.PI) * Number(fraction[2] ?? 1)) / Number(fraction[3] ?? 1);
}

/** The global phase that a text gives in a comment, or zero. */
export function commentedPhase(text: string) {
  return angleValue(/^(?:\/\/|#) global phase: (.+)$/m.exec(text)?.[1] ?? '0');
}
