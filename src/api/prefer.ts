export const MAX_WAIT_SECONDS = 60;

/** The seconds that a `Prefer` header asks to wait (RFC 7240). A preference that cannot be read is ignored, as it says. */
export function preferredWaitSeconds(header: string | undefined): number {
  const seconds = /(?:^|,)\s*wait\s*=\s*"?(\d+(?:\.\d+)?)"?\s*(?:[,;]|$)/i.exec(header ?? '')?.[1];
  return Math.min(Number(seconds ?? 0), MAX_WAIT_SECONDS);
}
