// Redis says nothing until a request is whole, and the system hides how much of it has left. So a long request on a slow
// link cannot be told from a dead connection. Long arguments therefore go ahead in pieces, each of which is answered.
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';

/** This much must cross the link within the silence that a client allows. */
const PIECE_BYTES = 32 * 1024;

/** Other commands on the connection wait behind no more than these. */
const PIECES_IN_FLIGHT = 8;

/** How long the pieces of a sender that died stay. */
const LIFETIME_MS = 300_000;

/** Pieces are kept from replicas and the append-only file. A full Redis takes them, as it would a long request. */
const APPEND_PIECE = `
pcall(redis.set_repl, redis.REPL_NONE)
redis.call('PEXPIRE', KEYS[1], ${LIFETIME_MS})
redis.call('RPUSH', KEYS[1], ARGV[1])
redis.call('PEXPIRE', KEYS[1], ${LIFETIME_MS})
`;

/** Lua that puts what was sent ahead into `args`. Pieces are missing after a failover. */
export const COLLECT_UPLOADS = `
for name, bytes, upload in string.gmatch(args.uploads or '', '(%S+) (%d+) (%S+)') do
  args[name] = table.concat(call('LRANGE', upload, 0, -1))
  if #args[name] ~= tonumber(bytes) then return redis.error_reply('TRYAGAIN a part of the request was lost') end
end
`;

/** A script's named arguments. An undefined one arrives as nil. */
export type Arguments = Record<string, string | number | undefined>;

export interface Upload {
  key: string;
  bytes: Buffer;
}

/** The names and values that go with the script, which fill about one piece at most, and what must be sent ahead. */
export function divideArguments(args: Arguments, prefix: string): { inline: string[]; uploads: Upload[] } {
  const inline: string[] = [];
  const uploads: Upload[] = [];
  const listing: string[] = [];
  let room = PIECE_BYTES;
  for (const [name, value] of Object.entries(args)) {
    if (value === undefined) continue;
    const text = String(value);
    if (text.length <= Math.max(room, 1024)) {
      room -= text.length;
      inline.push(name, text);
    } else {
      const upload = { key: `${prefix}:upload:${randomUUID()}`, bytes: Buffer.from(text) };
      uploads.push(upload);
      listing.push(`${name} ${upload.bytes.length} ${upload.key}`);
    }
  }
  if (uploads.length > 0) inline.push('uploads', listing.join(' '));
  return { inline, uploads };
}

/** `send` runs commands on the connection that the script will use. */
export async function sendAhead(
  { key, bytes }: Upload,
  send: (commands: (redis: Redis) => Promise<unknown>) => Promise<unknown>,
): Promise<void> {
  for (let start = 0; start < bytes.length; ) {
    const pieces: Buffer[] = [];
    for (; start < bytes.length && pieces.length < PIECES_IN_FLIGHT; start += PIECE_BYTES) {
      pieces.push(bytes.subarray(start, start + PIECE_BYTES));
    }
    // Not EVALSHA: pieces that had to be repeated could overtake one another.
    await send((redis) => Promise.all(pieces.map((piece) => redis.eval(APPEND_PIECE, 1, key, piece))));
  }
}
